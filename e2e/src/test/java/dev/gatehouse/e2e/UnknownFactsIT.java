package dev.gatehouse.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.e2e.harness.ClockedProduct;
import dev.gatehouse.e2e.harness.Parts;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.FakeProvider;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** With an external provider, what cannot be read or has not been is not taken for nothing. */
class UnknownFactsIT {
  private static final String SHOP = "http://shop.test";

  @RegisterExtension final Parts parts = new Parts();
  @TempDir Path directory;
  private Backend backend;
  private FakeProvider provider;

  @BeforeEach
  void start() throws Exception {
    backend = parts.keep(new Backend());
    provider = parts.keep(new FakeProvider());
  }

  private String file() {
    return """
        sign-in: {issuer: "%s", client-id: gatehouse, client-secret: s}
        applications:
          - name: shop
            url: http://shop.test
            upstream: "%s"
            unmatched: signed-in
            bearer: {audience: shop-api}
            subcomponents:
              - {name: inside, prefix: /inside, allow: signed-in, deny: {groups: [contractors]}}
              - {name: people, prefix: /people, allow: {people-only: true}}
        """
        .formatted(provider.url(), backend.url());
  }

  private Visitor signIn(Visitor visitor, Object groups, Map<String, ?> more) throws IOException {
    assertThat(
            provider
                .signIn(visitor, SHOP + "/", claims -> claims.claim("groups", groups), more)
                .status())
        .isEqualTo(302);
    return visitor;
  }

  private static List<String> answers(Visitor visitor, String... headers) throws IOException {
    return List.of(
        visitor.get(SHOP + "/inside", headers).refusal(),
        visitor.get(SHOP + "/", headers).refusal());
  }

  @Test
  void groupsInAnyShapeAndFromEitherAnswerKeepOutAndOneOddClaimLocksNobodyOutOfTheRest()
      throws Exception {
    ClockedProduct node = parts.keep(new ClockedProduct(directory, file()));
    for (Map.Entry<?, String> sent :
        List.of(
            Map.entry(List.of(Map.of("name", "contractors")), "403 deny_rule"),
            Map.entry("[sales, contractors]", "403 deny_rule"),
            Map.entry("sales,contractors", "403 unknown_fact"),
            Map.entry(List.of(Map.of("id", 7)), "403 unknown_fact"),
            Map.entry(List.of(Map.of("name", "sales")), "200"),
            Map.entry("Domain Users", "200"))) {
      assertThat(answers(signIn(node.visitor(), sent.getKey(), Map.of())))
          .as("%s", sent)
          .containsExactly(sent.getValue(), "200");
    }
    await()
        .untilAsserted(
            () ->
                assertThat(directory.resolve("audit.jsonl"))
                    .content()
                    .containsPattern("\"unknown\":\"[^\"]*the claim groups has something"));

    provider.json(
        "/userinfo", 200, Map.of("sub", "alice-id", "groups", List.of("sales", "contractors")));
    assertThat(answers(signIn(node.visitor(), List.of("sales"), Map.of())))
        .containsExactly("403 deny_rule", "200");
  }

  @Test
  void groupsThatARefreshLeavesOutAreUnknown() throws Exception {
    ClockedProduct node = parts.keep(new ClockedProduct(directory, file()));
    provider.follow(node.clock());
    Visitor alice =
        signIn(
            node.visitor(), List.of("contractors"), Map.of("refresh_token", "r", "expires_in", 60));
    provider.onRefresh(
        new CountDownLatch(0),
        () ->
            FakeProvider.tokens(
                provider.sign(provider.claims()), Map.of("refresh_token", "r", "expires_in", 60)));
    for (int refresh = 0; refresh < 2; refresh++) {
      node.pass(Duration.ofMinutes(2));
      assertThat(answers(alice)).containsExactly("403 unknown_fact", "200");
    }
    assertThat(backend.last().get("X-Forwarded-Groups")).isNull();
  }

  @Test
  void anEntraApplicationIsAClientThatSignedInAdmitsAndPeopleOnlyDoesNot() throws Exception {
    ClockedProduct node = parts.keep(new ClockedProduct(directory, file()));
    String client =
        "Authorization: Bearer "
            + provider.sign(
                provider
                    .claims()
                    .audience("shop-api")
                    .claim("oid", "alice-id")
                    .claim("azp", "job")
                    .claim("azpacr", "1"));
    assertThat(node.visitor().get(SHOP + "/", client).status()).isEqualTo(200);
    assertThat(backend.last().get("eid_user")).isEqualTo("client:job");
    assertThat(node.visitor().get(SHOP + "/people", client).refusal()).isEqualTo("403 no_grant");
    assertThat(node.visitor().get(SHOP + "/people", bearer()).status()).isEqualTo(200);
  }

  private String bearer() {
    return "Authorization: Bearer "
        + provider.sign(
            provider.claims().audience("shop-api").claim("oid", "7").claim("scp", "read"));
  }

  @Test
  void aSourceGivesUnknownGroupsUntilItIsReadAndALeaversSignInDoesNotPassToTheNextHolder()
      throws Exception {
    Product product =
        parts.keep(
            new Product(
                directory,
                file()
                    + "directory: {sources: [{name: hr, csv: {users: people.csv, memberships: members.csv}, provision: true}]}"));
    Visitor earlier = signIn(product.visitor(), null, Map.of());
    String token = bearer();
    assertThat(answers(earlier))
        .isEqualTo(answers(product.visitor(), token))
        .containsExactly("403 unknown_fact", "200");
    assertThat(product.metric("gatehouse_sources_unread")).isEqualTo(1);
    assertThat(product.child().output())
        .contains("a fact that is unknown: the source hr has never been read");

    String header = "ID,Login,First Name,Last Name,Manager\n";
    Files.writeString(directory.resolve("members.csv"), "User,Group\n");
    Files.writeString(
        directory.resolve("people.csv"), header + "1,alice,Alice,Old,\n9,bob,Bob,Stone,#N/A\n");
    product.run("", "sync");
    await()
        .untilAsserted(
            () ->
                assertThat(answers(earlier))
                    .isEqualTo(answers(product.visitor(), token))
                    .containsExactly("200", "200"));
    await()
        .until(
            () ->
                product.metric("gatehouse_sources_bad_rows") == 1
                    && product.metric("gatehouse_sources_unread") == 0);

    assertThat(
            provider
                .signIn(
                    product.visitor(),
                    SHOP + "/",
                    claims -> claims.claim("preferred_username", "alice "),
                    Map.of())
                .status())
        .isEqualTo(403);

    Files.writeString(directory.resolve("people.csv"), header + "2,alice,Alice,New,\n");
    product.run("", "sync");
    await().until(() -> product.metric("gatehouse_accounts_held") == 1);
    assertThat(product.run("", "inbox", "create", "hr", "2", "alice").output())
        .contains("create alice from 2");
    await().until(() -> product.visitor().get(SHOP + "/", bearer()).status() == 200);
    assertThat(answers(earlier)).containsOnly("401 sign_in_needed");
    assertThat(answers(product.visitor(), token)).containsOnly("401 invalid_token");
    assertThat(answers(signIn(product.visitor(), null, Map.of()))).containsOnly("200");
    await()
        .untilAsserted(
            () ->
                assertThat(product.child().output())
                    .contains("\"reason\":\"account_approved\"", "\"reason\":\"source_run\""));
  }
}
