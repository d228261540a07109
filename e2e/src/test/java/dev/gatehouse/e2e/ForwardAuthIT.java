package dev.gatehouse.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.e2e.harness.Backend;
import dev.gatehouse.e2e.harness.Child;
import dev.gatehouse.e2e.harness.Loopback;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.e2e.harness.Programs;
import dev.gatehouse.e2e.harness.Reply;
import dev.gatehouse.e2e.harness.Visitor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Forward-auth: through real nginx and Caddy with the shipped examples, and asked directly. */
class ForwardAuthIT {
  private static final String AUTH = "/.gatehouse/auth";
  private static Backend backend;
  private static Product product;
  private static Path directory;

  @BeforeAll
  static void start(@TempDir Path temporary) throws Exception {
    directory = temporary;
    backend = new Backend();
    product = new Product(directory, yaml("127.0.0.1"));
  }

  private static String yaml(String trusted) {
    return """
          trusted-proxies: [%s]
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
          - {name: envoy, url: "http://envoy.test", forward-auth: envoy, <<: *rules}
          - {name: lax, url: "http://lax.test", forward-auth: x-forwarded, unmatched: anyone}
          - {name: direct, url: "http://direct.test", upstream: "http://127.0.0.1:1", unmatched: anyone}
        users: [{login: alice, password: "${HASH}", groups: [sales]}, {login: root, password: "${HASH}"}]
        """
        .formatted(trusted);
  }

  @AfterAll
  static void stop() throws Exception {
    backend.close();
    product.close();
  }

  private static Child edge(String name, int port) throws IOException {
    Path program = Programs.require(name);
    String example =
        Files.readString(
                Product.ROOT.resolve(
                    "config/examples/" + (name.equals("nginx") ? "nginx.conf" : "Caddyfile")))
            .replace("shop.example.com", name + ".test")
            .replace(":8080", ":" + product.port())
            .replace(":3000", ":" + backend.port());
    Path file = directory.resolve(name + ".conf");
    if (name.equals("nginx")) {
      Files.writeString(
          file,
          "daemon off; master_process off; pid nginx.pid; events {} http { access_log off; client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t; scgi_temp_path t;\n"
              + example.replace("listen 80;", "listen 127.0.0.1:" + port + ";")
              + "}");
      return new Child(
              new ProcessBuilder(
                  program.toString(),
                  "-p",
                  directory.toString(),
                  "-e",
                  "stderr",
                  "-c",
                  file.toString()),
              directory)
          .awaitPort(port);
    }
    Files.writeString(
        file, "{\nadmin off\n}\n" + example.replace(":80 {", ":" + port + " {\nbind 127.0.0.1"));
    ProcessBuilder caddy =
        new ProcessBuilder(
            program.toString(), "run", "--adapter", "caddyfile", "--config", file.toString());
    caddy
        .environment()
        .putAll(
            Map.of("XDG_DATA_HOME", directory.toString(), "XDG_CONFIG_HOME", directory.toString()));
    return new Child(caddy, directory).awaitPort(port);
  }

  @ParameterizedTest
  @ValueSource(strings = {"nginx", "caddy"})
  void aRealEdgeSignsPeopleInAndForwardsOnlyWhatIsAllowed(String name) throws Exception {
    int port = Loopback.freePort();
    String site = "http://" + name + ".test";
    try (Child unused = edge(name, port)) {
      Visitor visitor = new Visitor(port);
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
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      envoy.test/.gatehouse/auth/assets/a?b | | 200
      envoy.test/.gatehouse/auth/admin | X-Forwarded-Uri: /assets ~ X-Forwarded-Host: lax.test ~ X-Forwarded-Method: GET | 401 sign_in_needed
      envoy.test/.gatehouse/auth/assets/../admin | | 400 bad_request
      junk.test/.gatehouse/auth/admin | X-Forwarded-Uri: / ~ X-Forwarded-Host: lax.test ~ X-Forwarded-Method: GET | 400 bad_request
      gatehouse/.gatehouse/auth | X-Forwarded-Uri: /assets ~ X-Forwarded-Host: caddy.test ~ X-Forwarded-Method: GET | 200
      gatehouse/.gatehouse/auth | X-Forwarded-Uri: /lan ~ X-Forwarded-Host: caddy.test ~ X-Forwarded-Method: GET ~ X-Forwarded-For: 192.0.2.1 | 200
      gatehouse/.gatehouse/auth | X-Forwarded-Uri: /assets ~ X-Forwarded-Host: caddy.test | 400 bad_request
      gatehouse/.gatehouse/auth | X-Original-URL: http://nginx.test/assets ~ X-Original-Method: GET | 200
      gatehouse/.gatehouse/auth | X-Original-URL: http://nginx.test/admin ~ X-Original-Method: GET ~ X-Forwarded-Uri: / ~ X-Forwarded-Host: lax.test ~ X-Forwarded-Method: GET | 400 bad_request
      caddy.test/.gatehouse/auth | X-Original-URL: http://caddy.test/assets ~ X-Original-Method: GET | 400 bad_request
      nginx.test/.gatehouse/auth | X-Original-URL: /assets ~ X-Original-Method: GET | 400 bad_request
      caddy.test/.gatehouse/auth | X-Forwarded-Uri: /assets ~ X-Forwarded-Uri: /admin ~ X-Forwarded-Host: caddy.test ~ X-Forwarded-Method: GET | 400 bad_request
      lax.test/.gatehouse/auth | X-Forwarded-Uri: /admin ~ X-Forwarded-Host: caddy.test ~ X-Forwarded-Method: GET | 400 bad_request
      direct.test/.gatehouse/auth | X-Forwarded-Uri: / ~ X-Forwarded-Host: direct.test ~ X-Forwarded-Method: GET | 404 unknown_host
      lax.test/anything | | 404 not_found
      """)
  void onlyTheApplicationsOwnConventionIsRead(String url, String headers, String outcome)
      throws Exception {
    Reply reply =
        product
            .visitor()
            .get("http://" + url, headers == null ? new String[0] : headers.split(" ~ "));
    assertThat(reply.refusal()).isEqualTo(outcome);
    assertThat(reply.header("eid_user")).isEqualTo(outcome.equals("200") ? "" : null);
  }

  @Test
  void theLimitOnARequestLineHoldsForAnAddressInAHeader() throws Exception {
    assertThat(
            product
                .visitor()
                .get(
                    "http://nginx.test" + AUTH,
                    "X-Original-URL: http://nginx.test/assets?" + "x".repeat(17_000),
                    "X-Original-Method: GET")
                .refusal())
        .isEqualTo("403 request_line_too_long");
  }

  @Test
  void onlyATrustedProxyMayAsk() throws Exception {
    product.reload(yaml("192.0.2.1"));
    try {
      assertThat(product.visitor().get("http://envoy.test" + AUTH + "/assets").refusal())
          .isEqualTo("403 untrusted_proxy");
    } finally {
      product.reload(yaml("127.0.0.1"));
    }
  }
}
