package dev.gatehouse.gateway.authenticate.oidc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.FakeProvider;
import dev.gatehouse.gateway.testing.TestGateway;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What cannot be read in a provider's claims is not taken for nothing. */
class ClaimMappingTest {
  private static final String SHOP = "http://shop.test";

  @TempDir static Path directory;
  private static Backend backend;
  private static TestGateway gateway;
  private static FakeProvider provider;

  @BeforeAll
  static void start() throws Exception {
    backend = new Backend();
    gateway =
        new TestGateway(
            directory,
            """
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
                .formatted(backend.url()));
    provider = gateway.provider();
  }

  @AfterAll
  static void stop() throws IOException {
    gateway.close();
    backend.close();
  }

  @BeforeEach
  void forgetUserinfo() {
    provider.json("/userinfo", 200, Map.of("sub", "alice-id"));
  }

  private static Visitor signIn(Object groups, Map<String, ?> more) throws IOException {
    Visitor visitor = gateway.visitor();
    assertThat(
            provider
                .signIn(visitor, SHOP + "/", claims -> claims.claim("groups", groups), more)
                .status())
        .isEqualTo(302);
    return visitor;
  }

  private static List<String> answers(Visitor visitor) throws IOException {
    return List.of(visitor.get(SHOP + "/inside").refusal(), visitor.get(SHOP + "/").refusal());
  }

  @Test
  void groupsInAnyShapeAndFromEitherAnswerKeepOutAndOneOddClaimLocksNobodyOutOfTheRest()
      throws Exception {
    for (Map.Entry<?, String> sent :
        List.of(
            Map.entry(List.of(Map.of("name", "contractors")), "403 deny_rule"),
            Map.entry("[sales, contractors]", "403 deny_rule"),
            Map.entry("sales,contractors", "403 unknown_fact"),
            Map.entry(List.of(Map.of("id", 7)), "403 unknown_fact"),
            Map.entry(List.of(Map.of("name", "sales")), "200"),
            Map.entry("Domain Users", "200"))) {
      assertThat(answers(signIn(sent.getKey(), Map.of())))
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
    assertThat(answers(signIn(List.of("sales"), Map.of()))).containsExactly("403 deny_rule", "200");
  }

  @Test
  void groupsThatARefreshLeavesOutAreUnknown() throws Exception {
    Visitor alice = signIn(List.of("contractors"), Map.of("refresh_token", "r", "expires_in", 60));
    provider.onRefresh(
        new CountDownLatch(0),
        () ->
            FakeProvider.tokens(
                provider.sign(provider.claims()), Map.of("refresh_token", "r", "expires_in", 60)));
    for (int refresh = 0; refresh < 2; refresh++) {
      gateway.pass(Duration.ofMinutes(2));
      assertThat(answers(alice)).containsExactly("403 unknown_fact", "200");
    }
    assertThat(backend.last().get("X-Forwarded-Groups")).isNull();
  }

  @Test
  void anEntraApplicationIsAClientThatSignedInAdmitsAndPeopleOnlyDoesNot() throws Exception {
    String person =
        "Authorization: Bearer "
            + provider.sign(
                provider.claims().audience("shop-api").claim("oid", "7").claim("scp", "read"));
    String client =
        "Authorization: Bearer "
            + provider.sign(
                provider
                    .claims()
                    .audience("shop-api")
                    .claim("oid", "alice-id")
                    .claim("azp", "job")
                    .claim("azpacr", "1"));
    assertThat(gateway.visitor().get(SHOP + "/", client).status()).isEqualTo(200);
    assertThat(backend.last().get("eid_user")).isEqualTo("client:job");
    assertThat(gateway.visitor().get(SHOP + "/people", client).refusal()).isEqualTo("403 no_grant");
    assertThat(gateway.visitor().get(SHOP + "/people", person).status()).isEqualTo(200);
  }
}
