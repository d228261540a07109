package dev.gatehouse.gateway.read;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.TestGateway;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Forward-auth, asked as edge proxies ask. */
class ForwardAuthRequestsTest {
  private static final String AUTH = "/.gatehouse/auth";
  private static TestGateway gateway;

  @BeforeAll
  static void start(@TempDir Path directory) throws Exception {
    gateway = new TestGateway(directory, yaml("127.0.0.1"));
  }

  private static String yaml(String trusted) {
    return """
          trusted-proxies: [%s]
        x-rules: &rules
          unmatched: signed-in
          subcomponents:
            - {name: assets, prefix: /assets, allow: anyone}
            - {name: admin, prefix: /admin, allow: {users: [root]}}
            - {name: lan, prefix: /lan, allow: {anyone: true, networks: 192.0.2.0/24}}
        applications:
          - {name: nginx, url: "http://nginx.test", forward-auth: x-original, <<: *rules}
          - {name: caddy, url: "http://caddy.test", forward-auth: x-forwarded, <<: *rules}
          - {name: caddy-port, url: "http://caddy.test:81", forward-auth: x-forwarded, unmatched: anyone}
          - {name: envoy, url: "http://envoy.test", forward-auth: envoy, <<: *rules}
          - {name: lax, url: "http://lax.test", forward-auth: x-forwarded, unmatched: anyone}
          - {name: direct, url: "http://direct.test", upstream: "http://127.0.0.1:1", unmatched: anyone}
        """
        .formatted(trusted);
  }

  @AfterAll
  static void stop() throws Exception {
    gateway.close();
  }

  @Test
  void theAnswerHasTheClientsCookiesWithoutOursUnderBothNames() throws Exception {
    String question = "http://envoy.test" + AUTH + "/assets";
    Reply mixed = gateway.visitor().get(question, "Cookie: a=1; gatehouse_session=x; b=2");
    Reply onlyOurs = gateway.visitor().get(question, "Cookie: gatehouse_session=x");
    assertThat(Stream.of("Cookie", "X-Gatehouse-Cookie").map(mixed::header))
        .containsExactly("a=1; b=2", "a=1; b=2");
    assertThat(Stream.of("Cookie", "X-Gatehouse-Cookie").map(onlyOurs::header))
        .containsExactly("", "");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      envoy.test/.gatehouse/auth/assets/a?b | | 200
      envoy.test/.gatehouse/auth/admin | X-Forwarded-Uri: /assets ~ X-Forwarded-Host: lax.test ~ X-Forwarded-Method: GET | 401 sign_in_needed
      envoy.test/.gatehouse/auth/assets | X-Rewrite-URL: /admin | 403 forged_header
      envoy.test/.gatehouse/auth/assets//a?b | X-Original-URL: /assets//a?b | 200
      envoy.test/.gatehouse/auth/assets | X-HTTP-Method: two words ~ Connection: X-HTTP-Method | 400 bad_request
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
        gateway
            .visitor()
            .get("http://" + url, headers == null ? new String[0] : headers.split(" ~ "));
    assertThat(reply.refusal()).isEqualTo(outcome);
    assertThat(reply.header("eid_user")).isEqualTo(outcome.equals("200") ? "" : null);
  }

  @Test
  void aForgedHeaderIsAuditedAsADenial() throws Exception {
    gateway.visitor().get("http://envoy.test" + AUTH + "/assets/audited", "Proxy: x");
    gateway.awaitAudit("/assets/audited", "\"deny\"", "forged_header");
  }

  @Test
  void theLimitOnARequestLineHoldsForAnAddressInAHeader() throws Exception {
    assertThat(
            gateway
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
    gateway.reload(yaml("192.0.2.1"));
    try {
      assertThat(gateway.visitor().get("http://envoy.test" + AUTH + "/assets").refusal())
          .isEqualTo("403 untrusted_proxy");
    } finally {
      gateway.reload(yaml("127.0.0.1"));
    }
  }
}
