package dev.gatehouse.e2e.saml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.e2e.harness.Child;
import dev.gatehouse.e2e.harness.Chromium;
import dev.gatehouse.e2e.harness.ClockedProduct;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.By;
import org.openqa.selenium.WebDriver;

/** One Gatehouse as the SAML provider of another, whose two nodes share a store. */
class SamlIT {
  private static final String HOME =
      """
      applications: [{name: home, url: "http://localhost:${PORT}", upstream: "http://127.0.0.1:1", unmatched: signed-in}]
      users:
        - {login: alice, password: "${HASH}", name: "<A> & Co", email: alice@example.com, groups: [g-1, other], attributes: {site: %s}}
        - {login: bob, password: "${HASH}"}
      """;
  private static final String CLIENTS =
      """
      idp:
        saml-clients:
          - metadata: corp.xml
            allow: {groups: [g-1]}
            encrypt: true
            attributes: {"http://schemas.xmlsoap.org/ws/2005/05/identity/claims/emailaddress": user.email, displayName: user.name, memberOf: user.groups, l: user.attributes.site}
          - {metadata: open.xml, name-id: username}
          - {metadata: fleeting.xml, name-id: transient}
      """;

  @TempDir static Path directory;
  private static Backend backend;
  private static Product provider;
  private static Product node;
  private static Product otherNode;
  private static String home;
  private static String shop;

  @BeforeAll
  static void start() throws Exception {
    backend = new Backend();
    provider =
        new Product(Files.createDirectory(directory.resolve("provider")), HOME.formatted("Oslo"));
    home = "http://localhost:" + provider.port() + "/oauth";
    assertThat(provider.visitor().get(home + "/saml/metadata").header("Content-Type"))
        .isEqualTo("application/samlmetadata+xml");
    String yaml =
        """
        data-dir: ../data
        applications:
          - {name: shop, url: "http://127.0.0.1:%1$s", upstream: "%2$s", unmatched: signed-in, identity-headers: {eid_user: user.login, N: user.name, G: user.groups, S: user.attributes.site}}
        idp:
          upstreams:
            - {name: corp, saml: {metadata: "%3$s/saml/metadata", binding: post}, attributes: {groups: memberOf, site: l}, group-map: {g-1: staff}, provision: true}
            - {name: open, saml: {metadata: "%3$s/saml/metadata", allow-unsolicited: true}, attributes: {login: username}, provision: true}
            - {name: fleeting, saml: {metadata: "%3$s/saml/metadata", allow-unsolicited: true}, provision: true}
        """;
    node =
        new Product(
            Files.createDirectory(directory.resolve("one")),
            yaml.formatted("${PORT}", backend.url(), home));
    otherNode =
        new Product(
            Files.createDirectory(directory.resolve("two")),
            yaml.formatted(node.port(), backend.url(), home));
    shop = "http://127.0.0.1:" + node.port();
    for (String name : List.of("corp", "open", "fleeting")) {
      Files.writeString(
          provider.file().resolveSibling(name + ".xml"),
          node.visitor().get(shop + "/oauth/saml/metadata/" + name).body());
    }
    provider.reload(HOME.formatted("Oslo") + CLIENTS);
  }

  @AfterAll
  static void stop() throws Exception {
    for (AutoCloseable part : List.of(otherNode, node, provider, backend)) {
      part.close();
    }
  }

  /** Gets as far as the provider's form with the response. */
  private static Reply answerFor(Visitor visitor, String login) throws IOException {
    Reply password =
        Relay.onward(
            visitor, visitor.navigate(Relay.button(visitor.navigate(shop + "/orders?a=1"))));
    return visitor.follow(visitor.submitPassword(password, login, Product.PASSWORD), next -> false);
  }

  private static Reply unsolicited(
      Visitor visitor, String upstream, String login, String relayState) throws IOException {
    return visitor.signIn(
        home
            + "/saml/start?client="
            + shop
            + "/oauth/saml/metadata/"
            + upstream
            + "&RelayState="
            + relayState,
        login);
  }

  private static void assertRefused(Product by, Reply reply, String cause) {
    assertThat(reply.status()).isEqualTo(400);
    assertThat(reply.body()).doesNotContain(cause);
    await()
        .untilAsserted(
            () ->
                assertThat(by.child().output().lines())
                    .anyMatch(
                        line ->
                            line.contains(
                                    reply.header("X-Request-Id") == null
                                        ? "SAML at"
                                        : reply.header("X-Request-Id"))
                                && line.contains(cause)));
  }

  @Test
  void aPersonIsCreatedAndUpdatedFromAnEncryptedAssertion() throws Exception {
    for (String site : List.of("Bergen", "Oslo")) {
      provider.reload(HOME.formatted(site) + CLIENTS);
      Visitor alice = node.visitor();
      Reply answer = answerFor(alice, "alice");
      assertThat(Relay.xml(answer)).contains("EncryptedAssertion").doesNotContain("alice");
      assertThat(Relay.onward(alice, answer).body()).isEqualTo("ok");
      assertThat(alice.location()).isEqualTo(shop + "/orders?a=1");
      assertThat(Stream.of("eid_user", "N", "G", "S").map(backend.last()::get))
          .containsExactly("alice@example.com", "<A> & Co", "staff", site);
    }
  }

  @Test
  void aClientsAllowIsEnforced() throws Exception {
    assertThat(answerFor(node.visitor(), "bob").status()).isEqualTo(403);
  }

  @Test
  void anAssertionCountsOnceAcrossNodesAndOnlyInTheBrowserThatAsked() throws Exception {
    Reply answer = answerFor(node.visitor(), "alice");
    Visitor victim = node.visitor();
    assertThat(Relay.onward(victim, answer).body()).contains("began in another browser");
    assertThat(victim.get(shop + "/").status()).isEqualTo(401);
    assertRefused(
        otherNode,
        otherNode
            .visitor()
            .post(Relay.action(answer).replace(":" + node.port(), ""), Relay.fields(answer)),
        "used already");
  }

  @Test
  void aRequestIsAnsweredOnce() throws Exception {
    Visitor alice = node.visitor();
    Reply answer = answerFor(alice, "alice");
    Reply second = alice.navigate(alice.location());
    Relay.onward(alice, answer);
    assertRefused(node, Relay.onward(alice, second), "names no open request");
  }

  @Test
  void aSignInBeginsAtTheProviderOnlyWhereThatIsOnAndLandsOnlyAtOurApplications() throws Exception {
    Visitor alice = node.visitor();
    assertRefused(
        node,
        Relay.onward(alice, unsolicited(alice, "corp", "alice", "")),
        "set allow-unsolicited");
    for (String relayState : List.of(shop + "/deep", "http://evil.test/", shop + "@evil.test/")) {
      Visitor bob = node.visitor();
      Reply answer = unsolicited(bob, "open", "bob", relayState);
      assertThat(Relay.xml(answer)).contains(">bob</saml:NameID>", "OneTimeUse", "AuthnStatement");
      assertThat(Relay.onward(bob, answer).body()).isEqualTo("ok");
      assertThat(bob.location()).isEqualTo(relayState.endsWith("deep") ? relayState : shop + "/");
    }
  }

  @Test
  void nobodyIsGivenAnotherPersonsAddress() throws Exception {
    Visitor first = node.visitor();
    Relay.onward(first, answerFor(first, "alice"));
    Visitor second = node.visitor();
    assertThat(Relay.onward(second, unsolicited(second, "open", "alice", "")).body())
        .isEqualTo("ok");
    assertThat(
            node.run("", "user", "list").output().lines().filter(line -> line.startsWith("alice ")))
        .singleElement()
        .asString()
        .doesNotContain("@");
  }

  @Test
  void aTransientNameCreatesNobody() throws Exception {
    Visitor bob = node.visitor();
    assertRefused(node, Relay.onward(bob, unsolicited(bob, "fleeting", "bob", "")), "is transient");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aSignOutAtEitherSideEndsBothSessions(boolean atProvider) throws Exception {
    Visitor alice = node.visitor();
    Relay.onward(alice, answerFor(alice, "alice"));
    Reply end =
        Relay.onward(
            alice,
            atProvider
                ? alice.submit(alice.navigate(home + "/v2/ui/logout"), "")
                : alice.navigate(shop + "/logout"));
    assertThat(end.body()).containsIgnoringCase("signed out");
    assertThat(alice.get(shop + "/").status()).isEqualTo(401);
    assertThat(alice.navigate(home + "/v2/ui/account").body()).contains("type=\"password\"");
  }

  @Test
  void anUnsignedRequestIsRefusedWhereTheyAreSignedAndSoIsALogoutRequest() throws Exception {
    Visitor alice = node.visitor();
    Reply start =
        alice.get(Relay.button(alice.navigate(shop + "/")).replace("name=corp", "name=open"));
    assertRefused(
        provider,
        alice.get(start.header("Location").replaceFirst("&SigAlg=.*", "")),
        "must sign its requests");
    Relay.onward(alice, answerFor(alice, "alice"));
    alice.follow(
        alice.submit(alice.navigate(home + "/v2/ui/logout"), ""), next -> next.startsWith(shop));
    String logout = alice.location();
    assertRefused(node, alice.get(logout.replaceFirst("&SigAlg=.*", "")), "must be signed");
    assertThat(alice.get(shop + "/").status()).isEqualTo(200);
    alice.get(logout);
    assertRefused(node, alice.get(logout), "used already");
  }

  @Test
  void metadataAtAUrlIsReadAgainAndTheLastGoodCopyServes(@TempDir Path own) throws Exception {
    String metadata = provider.visitor().get(home + "/saml/metadata").body();
    try (Backend host = new Backend();
        ClockedProduct product =
            new ClockedProduct(
                own,
                "idp: {issuer: 'http://sp.test/oauth', upstreams: [{name: a, saml: {metadata: '"
                    + host.url()
                    + "/md'}}]}")) {
      Callable<String> sentTo =
          () ->
              product
                  .visitor()
                  .get("http://sp.test/oauth/v2/ui/upstream?name=a")
                  .header("Location");
      host.answer("/md", 200, metadata);
      assertThat(sentTo.call()).contains("/saml/sso?");
      host.answer("/md", 200, metadata.replace("/saml/sso", "/saml/moved"));
      assertThat(sentTo.call()).contains("/saml/sso?");
      product.pass(Duration.ofMinutes(61));
      assertThat(sentTo.call()).contains("/saml/moved?");
      host.answer("/md", 200, "<html>");
      product.pass(Duration.ofMinutes(61));
      assertThat(sentTo.call()).contains("/saml/moved?");
    }
  }

  @Test
  void checkNamesMetadataThatCannotBeUsed() throws Exception {
    Files.writeString(
        directory.resolve("bad.xml"), provider.visitor().get(home + "/saml/metadata").body());
    Path file =
        Files.writeString(
            directory.resolve("bad.yaml"),
            "idp: {issuer: 'http://a.test/oauth', saml-clients: [{metadata: bad.xml}]}");
    try (Child check =
        new Child(Product.command(List.of(), "check", "-c", file.toString()), directory)) {
      assertThat(check.exitCode()).isEqualTo(2);
      assertThat(check.output()).contains("bad.xml", "exactly one SPSSODescriptor");
    }
  }

  @Test
  void aBrowserCarriesBothFormsFromSiteToSite() throws Exception {
    try (Chromium browser = new Chromium(true)) {
      WebDriver driver = browser.driver();
      driver.get(shop + "/");
      driver.findElement(By.partialLinkText("corp")).click();
      await()
          .ignoreExceptions()
          .until(() -> driver.getCurrentUrl().startsWith(home + "/v2/ui/login"));
      driver.findElement(By.name("username")).sendKeys("alice");
      driver.findElement(By.name("password")).sendKeys(Product.PASSWORD + "\n");
      await()
          .ignoreExceptions()
          .until(() -> driver.findElement(By.tagName("body")).getText().equals("ok"));
    }
  }
}
