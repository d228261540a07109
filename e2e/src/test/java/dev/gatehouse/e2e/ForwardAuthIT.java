package dev.gatehouse.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.e2e.harness.Edges;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Visitor;
import dev.gatehouse.gateway.testing.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Forward-auth through the shipped examples. nginx, Caddy and Traefik are real, and Envoy is a
 * stand-in.
 */
class ForwardAuthIT {
  private static final String AUTH = "/.gatehouse/auth";
  private static Backend backend;
  private static Product product;
  private static Path directory;

  @BeforeAll
  static void start(@TempDir Path temporary) throws Exception {
    directory = temporary;
    backend = new Backend();
    product = new Product(directory, YAML);
  }

  private static final String YAML =
      """
          trusted-proxies: [127.0.0.1]
        idp: {issuer: "http://login.test:${PORT}/oauth"}
        x-rules: &rules
          unmatched: signed-in
          subcomponents:
            - {name: assets, prefix: /assets, allow: anyone}
            - {name: admin, prefix: /admin, allow: {users: [root]}}
            - {name: read, prefix: /read, allow: {methods: [GET]}}
            - {name: lan, prefix: /lan, allow: {anyone: true, networks: 192.0.2.0/24}}
        applications:
          - {name: nginx, url: "http://nginx.test", forward-auth: x-original, <<: *rules}
          - {name: caddy, url: "http://caddy.test", forward-auth: x-forwarded, <<: *rules}
          - {name: traefik, url: "http://traefik.test", forward-auth: x-forwarded, <<: *rules}
          - {name: caddy-port, url: "http://caddy.test:81", forward-auth: x-forwarded, unmatched: anyone}
          - {name: traefik-port, url: "http://traefik.test:81", forward-auth: x-forwarded, unmatched: anyone}
          - {name: envoy, url: "http://envoy.test", forward-auth: envoy, <<: *rules}
          - {name: lax, url: "http://lax.test", forward-auth: x-forwarded, unmatched: anyone}
        users: [{login: alice, password: "${HASH}", groups: [sales]}, {login: root, password: "${HASH}"}]
        """;

  @AfterAll
  static void stop() throws Exception {
    backend.close();
    product.close();
  }

  private static AutoCloseable edge(String name, int port) throws IOException {
    return new Edges(directory, product.port(), backend.port()).start(name, port);
  }

  @ParameterizedTest
  @ValueSource(strings = {"nginx", "caddy", "traefik", "envoy"})
  void anEdgeSignsPeopleInAndForwardsOnlyWhatIsAllowed(String name) throws Exception {
    int port = Loopback.freePort();
    String site = "http://" + name + ".test";
    try (AutoCloseable unused = edge(name, port)) {
      Visitor visitor = new Visitor(port);
      assertThat(visitor.get("http://login.test/oauth/.well-known/jwks.json").body())
          .contains("RS256");
      visitor.cookies(name + ".test").put("theirs", "1");
      assertThat(
              visitor
                  .get(
                      site + "/assets/a",
                      "eid_user: forged",
                      "X-Forwarded-User: forged",
                      "X-Forwarded-Roles: forged",
                      "X-Empowerid-Username: forged")
                  .body())
          .isEqualTo("ok");
      assertThat(backend.last().toString()).doesNotContain("forged", "{http.");
      assertThat(visitor.get(site + "/page").status()).isEqualTo(401);

      assertThat(visitor.signIn(site + "/page?a=1&b=%26+x", "alice").body()).isEqualTo("ok");
      assertThat(Stream.of("eid_user", "X-Forwarded-Groups", "Cookie").map(backend.last()::get))
          .containsExactly("alice", "sales", "theirs=1");
      assertThat(backend.last().second()).isEqualTo("/page?a=1&b=%26+x");
      assertThat(visitor.post(site + "/form", "a=1").status() + backend.lastBody())
          .isEqualTo("200a=1");
      visitor.cookies(name + ".test").remove("theirs");
      visitor.get(site + "/page", "Connection: eid_user");
      assertThat(backend.last().toString()).contains("alice").doesNotContain("gatehouse_");
      assertThat(backend.last().get("eid_user")).isEqualTo("alice");

      int before = backend.requests();
      String[] lies = {
        "X-Forwarded-Uri: /assets",
        "X-Original-URL: " + site + "/assets",
        "X-Forwarded-Host: lax.test",
        "X-Forwarded-Method: GET",
        "X-Original-Method: GET",
        "X-Forwarded-For: 192.0.2.1"
      };
      for (String path :
          List.of(
              "/admin",
              "//ADMIN;x/",
              "/assets/../admin",
              "/assets/%2e%2e/admin",
              "/assets/..;/admin",
              "/lan",
              AUTH)) {
        assertThat(visitor.get(site + path, lies).status()).as(path).isBetween(400, 404);
      }
      assertThat(visitor.send("DELETE", site + "/read", null, lies).status()).isEqualTo(403);
      assertThat(visitor.get(site + "/assets/a", "EID-USER: forged").status()).isEqualTo(403);
      assertThat(backend.requests()).isEqualTo(before);

      assertThat(visitor.navigate(site + "/logout").body()).contains("You are signed out");
      assertThat(visitor.get(site + "/page").status()).isEqualTo(401);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"nginx", "caddy", "traefik", "envoy"})
  void anEdgeLosesNoGuardThatAProxiedRequestHas(String name) throws Exception {
    int port = Loopback.freePort();
    String site = "http://" + name + ".test";
    try (AutoCloseable unused = edge(name, port)) {
      Visitor visitor = new Visitor(port);
      visitor.signIn(site + "/page", "alice");
      assertThat(visitor.cookieHeader(name + ".test")).contains("gatehouse_");
      assertThat(backend.last().get("Cookie")).isNullOrEmpty();

      for (String header :
          List.of(
              "X-Original-URL",
              "X-Original-URI",
              "X-Rewrite-URL",
              "X_Rewrite_URL",
              "X-Forwarded-Uri",
              "Proxy",
              "Forwarded",
              "X-Real-IP",
              "X-Request-Id",
              "X-Forwarded-For",
              "X_Forwarded_For",
              "X-Forwarded-Host",
              "X-Forwarded-Proto",
              "X-Forwarded-Port",
              "X-Forwarded-Prefix",
              "X-Forwarded-Scheme",
              "X-Forwarded-Server",
              "X-Forwarded-Ssl",
              "X-Forwarded-Email",
              "X_Forwarded_User",
              "X-Gatehouse-Assertion",
              "X-Gatehouse-Other")) {
        assertThat(visitor.get(site + "/page", header + ": /forged").status())
            .as(header)
            .isIn(200, 403);
        assertThat(backend.last().toString()).as(header).doesNotContain("forged");
      }

      int before = backend.requests();
      assertThat(visitor.get(site + "/read", "X-HTTP-Method-Override: DELETE").status())
          .isEqualTo(403);
      assertThat(
              visitor
                  .get(
                      site + "/page",
                      "Connection: Upgrade",
                      "Upgrade: websocket",
                      "Sec-WebSocket-Version: 13",
                      "Origin: http://other.test")
                  .status())
          .isEqualTo(403);
      assertThat(
              Wire.exchange(port, "GET /admin HTTP/1.1\r\nHost: " + name + ".test:81\r\n\r\n")
                  .status())
          .isIn(401, 404);
      assertThat(backend.requests()).isEqualTo(before);
    }
  }
}
