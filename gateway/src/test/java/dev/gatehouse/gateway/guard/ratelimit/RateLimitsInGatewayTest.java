package dev.gatehouse.gateway.guard.ratelimit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.TestGateway;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Rate limits on one node. {@code ClusterIT} has them on two. */
class RateLimitsInGatewayTest {
  private static final String YAML =
      """
        trusted-proxies: [127.0.0.1]
      applications:
        - name: shop
          url: http://shop.test
          upstream: &up %s
          unmatched: anyone
          subcomponents:
            - {name: api, prefix: /api, allow: anyone, rate-limit: {requests: 3, per: 1h}}
            - {name: deeper, prefix: /api/deeper, allow: anyone}
            - {name: export, pattern: export, allow: signed-in, rate-limit: [{requests: 9, per: 1h}, {requests: 1, per: 1m}]}
        - {name: wiki, url: "http://wiki.test", upstream: *up, unmatched: signed-in, rate-limit: {requests: 2, per: 1h, by: address}}
      """;

  private static Backend backend;
  private static TestGateway gateway;

  @BeforeAll
  static void start(@TempDir Path directory) throws Exception {
    backend = new Backend();
    gateway = new TestGateway(directory, YAML.formatted(backend.url()));
  }

  @AfterAll
  static void stop() throws Exception {
    backend.close();
    gateway.close();
  }

  private static List<Integer> statuses(Visitor visitor, String... urls) throws IOException {
    List<Integer> statuses = new ArrayList<>();
    for (String url : urls) {
      statuses.add(visitor.get(url.startsWith("/") ? "http://shop.test" + url : url).status());
    }
    return statuses;
  }

  private static Visitor from(String address) {
    return gateway.visitor("X-Forwarded-For: " + address);
  }

  @Test
  void aSubcomponentsLimitHoldsBelowItUnderAnySpellingAndAcrossAReload() throws Exception {
    int before = backend.requests();
    assertThat(statuses(from("192.0.2.1"), "/api", "/API/deeper", "//api;x/7", "/api", "/other"))
        .containsExactly(200, 200, 200, 429, 200);
    assertThat(backend.requests() - before).isEqualTo(4);
    assertThat(statuses(from("192.0.2.2"), "/api")).containsExactly(200);
    gateway.reload(YAML.formatted(backend.url()));
    Reply refused = from("192.0.2.1").get("http://shop.test/api");
    assertThat(refused.refusal()).isEqualTo("429 rate_limited");
    assertThat(Integer.parseInt(refused.header("Retry-After"))).isBetween(1100, 1200);
    gateway.awaitAudit("\"subcomponent\":\"api\",\"verdict\":\"deny\",\"reason\":\"rate_limited\"");
  }

  @Test
  void eachPersonHasTheirOwnBucketWhereverTheyComeFrom() throws Exception {
    Visitor alice = from("192.0.2.3");
    Visitor again = from("192.0.2.4");

    assertThat(
            gateway
                .signIn(alice, "http://shop.test/export", Map.of("preferred_username", "alice"))
                .status())
        .isEqualTo(200);
    assertThat(
            gateway
                .signIn(again, "http://shop.test/export", Map.of("preferred_username", "alice"))
                .status())
        .isEqualTo(429);

    assertThat(
            gateway
                .signIn(
                    from("192.0.2.5"),
                    "http://shop.test/export",
                    Map.of("preferred_username", "bob"))
                .status())
        .isEqualTo(200);
  }

  @Test
  void anAddressIsCountedBeforeSignInAndAnIpv6NetworkCountsAsOne() throws Exception {
    String wiki = "http://wiki.test/";
    assertThat(statuses(from("2001:db8::1"), wiki, wiki, wiki)).containsExactly(401, 401, 429);
    assertThat(statuses(from("2001:db8::ffff:2"), wiki)).containsExactly(429);
    assertThat(statuses(from("2001:db8:0:1::1"), wiki)).containsExactly(401);
  }
}
