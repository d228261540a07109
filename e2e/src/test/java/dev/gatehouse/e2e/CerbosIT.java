package dev.gatehouse.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.e2e.harness.Cerbos;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Decisions from a real AuthZEN server. */
class CerbosIT {
  private static final String SHOP = "http://shop.test";

  @TempDir Path directory;

  private static Visitor signedIn(Product product, String login) throws IOException {
    Visitor visitor = product.visitor();
    assertThat(visitor.signIn(SHOP + "/", login).body()).isEqualTo("ok");
    return visitor;
  }

  @Test
  void theGatewayEnforcesWhatCerbosDecides() throws Exception {
    try (Cerbos cerbos = new Cerbos(directory);
        Backend backend = new Backend();
        Product product =
            new Product(
                directory,
                """
        decision-points:
          central: {timeout: 10s, authzen: {url: "%s", subject: {properties: {cerbos.roles: user.roles}}}}
        applications:
          - name: shop
            url: http://shop.test
            upstream: %s
            unmatched: signed-in
            subcomponents:
              - {name: todo, prefix: "/todos/{id}", allow: {groups: [sales, guests]}, decision-point: central}
              - {name: help, prefix: /todos/help, allow: anyone}
        roles:
          staff: {groups: [sales, support]}
          suspended: {when: "user.attributes.status == 'suspended'"}
        users:
          - {login: alice, password: "${HASH}", groups: [sales], attributes: {department: finance, status: active}}
          - {login: bob, password: "${HASH}", groups: [guests], attributes: {status: active}}
          - {login: carol, password: "${HASH}", groups: [support], attributes: {status: active}}
          - {login: dave, password: "${HASH}", groups: [sales]}
        """
                    .formatted(cerbos.url(), backend.url()))) {
      Visitor alice = signedIn(product, "alice");
      assertThat(alice.get(SHOP + "/todos/1").body()).isEqualTo("ok");
      assertThat(alice.send("PUT", SHOP + "/todos/alice", "x").body()).isEqualTo("ok");
      assertThat(backend.lastBody()).isEqualTo("x");
      assertThat(alice.send("PUT", SHOP + "/todos/bob", "x").refusal())
          .isEqualTo("403 decision_point_denied");
      assertThat(alice.get(SHOP + "/todos/1", "X-HTTP-Method-Override: DELETE").refusal())
          .isEqualTo("403 decision_point_denied");
      assertThat(signedIn(product, "bob").get(SHOP + "/todos/1").refusal())
          .isEqualTo("403 decision_point_denied");
      assertThat(signedIn(product, "carol").get(SHOP + "/todos/1").refusal())
          .as("the file must allow too")
          .isEqualTo("403 no_grant");
      assertThat(signedIn(product, "dave").get(SHOP + "/todos/1").refusal())
          .as("a role that may be held")
          .isEqualTo("403 decision_point_denied");
      assertThat(product.visitor().get(SHOP + "/todos/1").status()).isEqualTo(401);
      assertThat(product.child().output())
          .contains(
              "\"subcomponent\":\"todo\",\"verdict\":\"deny\",\"reason\":\"decision_point_denied\"")
          .doesNotContain("metadata");

      cerbos.kill();
      assertThat(alice.get(SHOP + "/todos/1").body()).as("cached").isEqualTo("ok");
      assertThat(alice.get(SHOP + "/todos/help").body()).isEqualTo("ok");
      int forwarded = backend.requests();
      assertThat(alice.get(SHOP + "/todos/2").refusal())
          .isEqualTo("503 decision_point_unavailable");
      assertThat(alice.get(SHOP + "/todos/2", Visitor.NAVIGATE).body())
          .contains("Access cannot be checked");
      assertThat(backend.requests()).isEqualTo(forwarded);
      assertThat(
              product.metric(
                  "gatehouse_decision_point_calls_total{outcome=\"failed\",point=\"central\""))
          .isEqualTo(2);
      assertThat(
              product.metric(
                  "gatehouse_cache_requests_total{cache=\"decision_points\",result=\"hit\""))
          .isPositive();
      cerbos.start();
      await().until(() -> alice.get(SHOP + "/todos/2").status() == 200);
    }
  }
}
