package dev.gatehouse.e2e.provider;

import static dev.gatehouse.e2e.harness.Product.PASSWORD;
import static dev.gatehouse.e2e.provider.App.SHOP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.gatehouse.e2e.harness.Child;
import dev.gatehouse.e2e.harness.Parts;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.FakeProvider;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.security.crypto.bcrypt.BCryptPasswordEncoder;

/**
 * A login, an address and an upstream can pass on or go; what opens a door stays with the person.
 */
class IdentityIT {
  private static final String OTHER_PASSWORD = "another horse";
  private static final String OLD_ANA =
      "{login: ana, name: Ana Old, email: ana@shop.test, password: \"${HASH}\"}";
  private static final String NEW_ANA =
      "{login: ana, name: Ana New, email: %s, password: \""
          + new BCryptPasswordEncoder(4).encode(OTHER_PASSWORD)
          + "\"}";

  @RegisterExtension final Parts parts = new Parts();
  @TempDir Path directory;
  private Backend backend;
  private FakeProvider outside;
  private Product product;

  @BeforeEach
  void start() throws Exception {
    backend = parts.keep(new Backend());
    outside = parts.keep(new FakeProvider());
    Files.copy(Path.of("src/test/compatibility/1/people/wiki.xml"), directory.resolve("wiki.xml"));
    product = parts.keep(new Product(directory, file(OLD_ANA)));
  }

  private String file(String user) {
    return """
          trusted-proxies: [127.0.0.1]
        applications:
          - name: shop
            url: http://shop.test
            upstream: "%s"
            unmatched: signed-in
            assertion: true
            identity-headers: {eid_user: user.login, X-Id: user.id}
            subcomponents: [{name: own, prefix: /of-cy, allow: {when: "user.id == 'cy'"}}]
        users: [%s]
        idp:
          mfa: when-enrolled
          saml-clients: [{metadata: wiki.xml}]
          clients: [{id: wiki, secret: "${HASH}", redirect-uris: ["%s"], grants: [authorization_code, refresh_token]}]
          upstreams: [{name: social, link-by-email: true, oidc: {issuer: "%s", client-id: gatehouse, client-secret: s}}]
        """
        .formatted(backend.url(), user, App.REDIRECT, outside.url());
  }

  private Browser browser(String... headers) {
    return new Browser(product.visitor(headers), outside);
  }

  private Browser signedIn(String login, String password) throws IOException {
    Browser browser = browser();
    assertThat(browser.withPassword(login, password).body()).isEqualTo("ok");
    return browser;
  }

  private App wiki() {
    return new App(product.visitor(), "wiki", PASSWORD);
  }

  private String run(String... arguments) throws Exception {
    Child command = product.run(PASSWORD, arguments);
    assertThat(command.exitCode()).as(command.output()).isZero();
    return command.output();
  }

  /** All that an application may know the person by. */
  private List<Object> namesOf(Browser browser) throws Exception {
    assertThat(browser.http().get(SHOP + "/").status()).isEqualTo(200);
    JWTClaimsSet assertion =
        SignedJWT.parse(backend.last().get("X-Gatehouse-Assertion")).getJWTClaimsSet();
    assertThat(assertion.getClaim("login")).isEqualTo(backend.last().get("eid_user"));
    return List.of(
        backend.last().get("X-Id"),
        assertion.getClaim("id"),
        assertion.getSubject(),
        App.claims(wiki().tokensFor(browser.http(), "openid"), "id_token").get("sub"),
        App.nameId(browser.http(), "https://wiki.test"));
  }

  @Test
  void aLoginsNextHolderIsSomeoneElseARenamedPersonIsNotAndEachCommandIsAudited() throws Exception {
    run("user", "add", "cy", "--password");
    Browser first = signedIn("cy", PASSWORD);
    List<Object> names = namesOf(first);
    assertThat(names).startsWith("cy", "cy", "cy", "cy");

    run("user", "rename", "cy", "cy.wed");
    assertThat(namesOf(signedIn("cy.wed", PASSWORD))).isEqualTo(names);
    assertThat(first.http().get(SHOP + "/of-cy").status()).isEqualTo(200);
    assertThat(backend.last().get("eid_user")).isEqualTo("cy.wed");

    run("user", "remove", "cy.wed");
    run("user", "add", "cy", "--password");
    Browser second = signedIn("cy", PASSWORD);
    assertThat(namesOf(second)).doesNotContainAnyElementsOf(names);
    assertThat(second.http().get(SHOP + "/of-cy").status()).isEqualTo(403);
    assertThat(first.http().get(SHOP + "/").status()).isEqualTo(401);
    assertThat(second.http().navigate(App.ACCOUNT).body())
        .doesNotContain(backend.last().get("X-Id"));

    assertThat(run("user", "invite", "cy").strip()).as("the link alone").matches("http\\S+");
    await()
        .untilAsserted(
            () ->
                assertThat(
                        Phone.all(
                            "\"event\":\"command\".*\"reason\":\"(\\w+)\".*\"target\":\"cy",
                            product.child().output()))
                    .containsExactly(
                        "person_added",
                        "person_renamed",
                        "person_removed",
                        "person_added",
                        "invitation_made"));
  }

  @Test
  void aReplacedEntryIsHeldUntilAnAdminSaysWhoItIs() throws Exception {
    Browser earlier = signedIn("ana", PASSWORD);
    earlier.connect("old-ana");
    List<String> codes = earlier.enrol(Instant.now()).recoveryCodes();

    product.reload(file(NEW_ANA.formatted("new@shop.test")));
    assertThat(earlier.http().get(SHOP + "/").status()).isEqualTo(401);
    assertThat(browser().withOutsideAccount("old-ana", "").status()).isEqualTo(403);
    assertThat(browser().withPassword("ana", OTHER_PASSWORD).body())
        .contains("an administrator must confirm");
    assertThat(browser().withPassword("ana", PASSWORD).status()).isEqualTo(401);
    assertThat(product.metric("gatehouse_people_held")).isEqualTo(1);
    assertThat(product.child().output()).contains("ana is held", "`id: ana`");
    assertThat(run("user", "list")).containsPattern("ana +held");
    assertThat(product.run("", "explain", "--user=ana", "GET", SHOP + "/").output())
        .contains("disabled or held");

    product.reload(file(NEW_ANA.formatted("new@shop.test, id: ana")));
    Browser same = browser();
    assertThat(same.withCode(same.withOutsideAccount("old-ana", ""), codes.get(0)).body())
        .isEqualTo("ok");

    product.reload(file(OLD_ANA.replace("}\"", "}\", id: ana")));
    product.reload(file(NEW_ANA.formatted("ana@shop.test")));
    run("user", "reset-mfa", "ana");
    await().until(() -> product.metric("gatehouse_people_held") == 0);
    assertThat(namesOf(signedIn("ana", OTHER_PASSWORD))).doesNotContain("ana");
    await().until(() -> product.child().output().contains("outside accounts are disconnected"));
    assertThat(browser().withOutsideAccount("old-ana", "ana@shop.test").status())
        .as("though it has her address")
        .isEqualTo(403);
    assertThat(browser().withOutsideAccount("new-ana", "ana@shop.test").body()).isEqualTo("ok");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void whatCameThroughAnUpstreamEndsWithItOrWithTheConnection(boolean removed) throws Exception {
    Browser byPassword = signedIn("ana", PASSWORD);
    Browser federated = browser();
    assertThat(federated.withOutsideAccount("ana-there", "ana@shop.test").body()).isEqualTo("ok");
    Reply tokens = wiki().tokensFor(federated.http(), "openid offline_access");

    if (removed) {
      product.reload(file(OLD_ANA).replaceFirst(" *upstreams: .*", ""));
    } else {
      byPassword
          .http()
          .submit(byPassword.http().navigate(App.ACCOUNT), App.form("disconnect", outside.url()));
    }
    assertThat(wiki().refresh(tokens).status()).isEqualTo(400);
    await().until(() -> federated.http().get(SHOP + "/").status() == 401);
    assertThat(federated.http().navigate(SHOP + "/").body()).contains("name=\"password\"");
    assertThat(byPassword.http().get(SHOP + "/").status()).isEqualTo(200);
  }

  @Test
  void guessingFromElsewhereLocksNobodyOutOfTheirUsualPlacesAndANewPasswordEndsTheWait()
      throws Exception {
    Browser home = browser("X-Forwarded-For: 192.0.2.1");
    home.withPassword("ana", PASSWORD);
    for (int guess = 0; guess < 6; guess++) {
      assertThat(
              browser("X-Forwarded-For: 198.51.100." + guess).withPassword("ana", "wrong").status())
          .isEqualTo(guess < 5 ? 401 : 429);
    }
    assertThat(browser("X-Forwarded-For: 203.0.113.1").withPassword("ana", PASSWORD).status())
        .isEqualTo(429);
    assertThat(browser("X-Forwarded-For: 192.0.2.1").withPassword("ana", PASSWORD).body())
        .as("her address")
        .isEqualTo("ok");

    String mark = home.http().cookies("shop.test").get("gatehouse_idp_browser");
    for (int attempt = 0; attempt < 7; attempt++) {
      Browser travelling = browser("X-Forwarded-For: 203.0.113.2");
      travelling.http().cookies("shop.test").put("gatehouse_idp_browser", mark);
      assertThat(travelling.withPassword("ana", attempt == 0 ? PASSWORD : "wrong").status())
          .as("her browser has a count of its own")
          .isEqualTo(attempt == 0 ? 200 : attempt < 6 ? 401 : 429);
    }

    product.reload(file(NEW_ANA.formatted("ana@shop.test").replace("New", "Old")));
    assertThat(browser("X-Forwarded-For: 203.0.113.1").withPassword("ana", OTHER_PASSWORD).body())
        .isEqualTo("ok");
  }

  @Test
  void anUnreadSourceLeavesInDoubtOnlyThoseWhomItCouldGiveSomething() throws Exception {
    run("user", "add", "cy", "--password");
    product.reload(
        file(OLD_ANA)
                .replace(
                    "subcomponents: [",
                    "subcomponents: [{name: in, prefix: /in, allow: signed-in, deny: {groups: [agency]}}, ")
            + "directory: {sources: [{name: hr, csv: {users: none.csv, memberships: none.csv}}]}");
    assertThat(signedIn("cy", PASSWORD).http().get(SHOP + "/in").refusal())
        .isEqualTo("403 unknown_fact");
    assertThat(signedIn("ana", PASSWORD).http().get(SHOP + "/in").status()).isEqualTo(200);
    assertThat(product.run("", "explain", "--user=cy", "GET", SHOP + "/in").output())
        .contains("unknown_fact", "hr has never been read");
  }

  @Test
  void aSignOutThatTheStoreCannotTakeHoldsAllTheSame() throws Exception {
    Browser ana = signedIn("ana", PASSWORD);
    Visitor copy = product.visitor();
    copy.cookies("shop.test")
        .put("gatehouse_idp", ana.http().cookies("shop.test").get("gatehouse_idp"));
    JdbcTemplate store =
        new JdbcTemplate(
            new org.springframework.jdbc.datasource.DriverManagerDataSource(
                "jdbc:sqlite:" + directory.resolve("data/gatehouse.db")));
    store.update(
        "CREATE TRIGGER full BEFORE INSERT ON logouts BEGIN SELECT RAISE(ABORT, 'disk full'); END");

    assertThat(ana.http().navigate(SHOP + "/logout").status()).isEqualTo(503);
    assertThat(ana.http().cookies("shop.test"))
        .as("so a restart cannot bring it back")
        .doesNotContainKey("gatehouse_idp");
    assertThat(copy.navigate(SHOP + "/").body()).contains("name=\"password\"");

    store.update("DROP TRIGGER full");
    await().until(() -> store.queryForList("SELECT id FROM sessions").isEmpty());
  }
}
