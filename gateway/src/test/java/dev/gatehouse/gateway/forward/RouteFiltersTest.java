package dev.gatehouse.gateway.forward;

import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.crypto.ECDSAVerifier;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.TestGateway;
import dev.gatehouse.gateway.testing.Visitor;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Route filters, with CORS and assertions around them. */
class RouteFiltersTest {
  private static final String SHOP = "http://shop.test";
  private static final String FRIEND = "Origin: https://app.test";
  private static Backend backend;
  private static TestGateway gateway;
  private static Visitor alice;
  private final Visitor anonymous = gateway.visitor();

  @BeforeAll
  static void start(@TempDir Path directory) throws Exception {
    backend = new Backend();
    gateway =
        new TestGateway(
            directory,
            """
        applications:
          - name: shop
            url: http://shop.test
            upstream: %1$s
            unmatched: signed-in
            assertion: true
            cors: {origins: ["https://app.test"], methods: [GET, PUT], headers: [X-Token], expose-headers: [X-Total]}
            subcomponents:
              - {name: closed, prefix: /closed, deny: anyone}
              - {name: open, prefix: /open, allow: anyone}
            routes:
              - path: /headers
                filters:
                  - AddRequestHeader=X-Added, a, b
                  - SetRequestHeader=X-Set, new
                  - RemoveRequestHeader=X-Secret
                  - MapRequestHeader=X-From, X-To
                  - AddRequestHeadersIfNotPresent=X-Set:no,X-Default:yes
                  - SetRequestHostHeader=inner.test
                  - AddResponseHeader=X-Frame-Options, SAMEORIGIN
                  - SetResponseHeader=Cache-Control, no-cache, no-store
                  - RemoveResponseHeader=Server
                  - RewriteResponseHeader=X-Link, key=[a-z]{1,9}, key=***
                  - DedupeResponseHeader=X-Twice, RETAIN_LAST
                  - RewriteLocationResponseHeader=NEVER_STRIP, Location, outer.test
              - {path: /secure, filters: [SecureHeaders]}
              - {path: /strip, filters: [StripPrefix=1, PrefixPath=/v2]}
              - {path: /fixed, filters: [SetPath=/one]}
              - {path: /files, filters: ['RewritePath=/files/get(?<rest>.*), /$\\{rest}']}
              - {path: /slow, filters: ['RewritePath=(.*a){12}$, /x']}
              - {path: /moved, filters: ["RedirectTo=301, https://new.test/x, true"]}
              - {path: /closed, filters: ["RedirectTo=302, /open"]}
          - {name: plain, url: "http://plain.test", upstream: "%1$s", unmatched: anyone}
        roles: {staff: {users: alice}}
        """
                .formatted(backend.url()));
    alice = gateway.visitor();
    gateway.signIn(alice, SHOP + "/", Map.of("email", "alice@example.com"));
  }

  @AfterAll
  static void stop() throws Exception {
    backend.close();
    gateway.close();
  }

  @Test
  void headerFiltersChangeBothDirectionsAndLeaveTheIdentity() throws Exception {
    backend.answer(
        "/headers",
        200,
        "body",
        "Server: old",
        "Cache-Control: max-age=9",
        "X-Link: /a?key=abc",
        "X-Twice: 1",
        "X-Twice: 2",
        "Location: http://inner.test/a");
    Reply reply =
        alice.send(
            "POST", SHOP + "/headers?a=[%27]", "form", "X-Set: old", "X-Secret: 1", "X-From: f");
    assertThat(
            Stream.of("X-Added", "X-Set", "X-Secret", "X-To", "X-Default", "Host", "eid_user")
                .map(backend.last()::get))
        .containsExactly("a, b", "new", null, "f", "yes", "inner.test", "alice");
    assertThat(backend.last().second() + backend.lastBody()).isEqualTo("/headers?a=[%27]form");
    assertThat(
            Stream.of("X-Frame-Options", "Cache-Control", "Server", "X-Link", "X-Twice", "Location")
                .map(reply::header))
        .containsExactly(
            "SAMEORIGIN", "no-cache, no-store", null, "/a?key=***", "2", "http://outer.test/a");
    assertThat(reply.body()).isEqualTo("body");
    assertThat(alice.get(SHOP + "/secure").header("X-Content-Type-Options")).isEqualTo("nosniff");
  }

  @ParameterizedTest
  @CsvSource({
    "/strip/a%20b/?q=|, /v2/a%20b/?q=|",
    "/fixed/x?q=%27, /one?q=%27",
    "/files/get/a/b, /a/b"
  })
  void pathFiltersLeaveTheQueryAlone(String asked, String received) throws Exception {
    assertThat(alice.get(SHOP + asked).status()).isEqualTo(200);
    assertThat(backend.last().second()).isEqualTo(received);
  }

  @Test
  void aRewriteCanNeitherMakeADotSegmentNorRunAway() throws Exception {
    assertThat(alice.get(SHOP + "/files/get../closed").refusal()).isEqualTo("400 bad_request");
    assertThat(alice.get(SHOP + "/slow/" + "a".repeat(200) + "!").refusal())
        .isEqualTo("400 bad_request");
  }

  @Test
  void aRedirectFilterRunsOnlyAfterAnAllow() throws Exception {
    Reply moved = alice.get(SHOP + "/moved?a=%27|");
    assertThat(moved.status() + moved.header("Location")).isEqualTo("301https://new.test/x?a=%27|");
    assertThat(anonymous.get(SHOP + "/moved").status()).isEqualTo(401);
    assertThat(alice.get(SHOP + "/closed").status()).isEqualTo(403);
  }

  @Test
  void aPreflightIsAnsweredBeforeSignInAndNeverForwarded() throws Exception {
    int before = backend.requests();
    Reply reply =
        anonymous.send(
            "OPTIONS",
            SHOP + "/api",
            null,
            FRIEND,
            "Access-Control-Request-Method: PUT",
            "Access-Control-Request-Headers: x-token");
    assertThat(reply.status()).isEqualTo(204);
    assertThat(
            Stream.of("Origin", "Methods", "Headers", "Credentials")
                .map(name -> reply.header("Access-Control-Allow-" + name)))
        .containsExactly("https://app.test", "PUT", "x-token", "true");
    for (List<String> wrong :
        List.of(
            List.of("Origin: https://app.test.evil.test", "PUT", "x-token"),
            List.of(FRIEND, "DELETE", "x-token"),
            List.of(FRIEND, "PUT", "x-other"))) {
      Reply refused =
          anonymous.send(
              "OPTIONS",
              SHOP + "/api",
              null,
              wrong.get(0),
              "Access-Control-Request-Method: " + wrong.get(1),
              "Access-Control-Request-Headers: " + wrong.get(2));
      assertThat(refused.refusal()).isEqualTo("403 cross_origin");
      assertThat(refused.header("Access-Control-Allow-Origin")).isNull();
    }
    assertThat(anonymous.send("OPTIONS", SHOP + "/api", null, FRIEND).status()).isEqualTo(401);
    assertThat(backend.requests()).isEqualTo(before);
  }

  @Test
  void corsHeadersAreOnEveryReplyExactlyOnce() throws Exception {
    backend.answer("/api", 200, "", "Access-Control-Allow-Origin: *", "Vary: Origin, Accept");
    for (Reply reply :
        List.of(
            alice.get(SHOP + "/api", FRIEND),
            anonymous.get(SHOP + "/api", FRIEND),
            alice.get(SHOP + "/closed", FRIEND))) {
      assertThat(reply.head().all("Access-Control-Allow-Origin"))
          .containsExactly("https://app.test");
      assertThat(reply.header("Access-Control-Expose-Headers")).isEqualTo("X-Total");
      assertThat(String.join(",", reply.head().all("Vary"))).containsOnlyOnce("Origin");
    }
    assertThat(
            alice
                .get(SHOP + "/api", "Origin: https://evil.test")
                .header("Access-Control-Allow-Origin"))
        .isNull();
    assertThat(anonymous.get("http://plain.test/api", FRIEND).header("Access-Control-Allow-Origin"))
        .isEqualTo("*");
  }

  @Test
  void theAssertionIsShortLivedVerifiableAndReused() throws Exception {
    alice.get(SHOP + "/open");
    String token = backend.last().get("X-Gatehouse-Assertion");
    JWK key = JWKSet.parse(anonymous.get(SHOP + "/.gatehouse/jwks.json").body()).getKeys().get(0);
    SignedJWT assertion = SignedJWT.parse(token);
    JWTClaimsSet claims = assertion.getJWTClaimsSet();
    assertThat(key.isPrivate()).isFalse();
    assertThat(assertion.verify(new ECDSAVerifier(key.toECKey()))).isTrue();
    assertThat(claims.getAudience()).containsExactly(SHOP, "shop");
    assertThat(claims.getClaims())
        .containsEntry("sub", "alice")
        .containsEntry("roles", List.of("staff"))
        .containsEntry("email", "alice@example.com");
    assertThat(
            Duration.between(
                claims.getIssueTime().toInstant(), claims.getExpirationTime().toInstant()))
        .hasMinutes(2);

    Set<String> tokens = new HashSet<>();
    for (int i = 0; i < 5; i++) {
      alice.get(SHOP + "/open");
      tokens.add(backend.last().get("X-Gatehouse-Assertion"));
    }
    assertThat(tokens).hasSizeLessThanOrEqualTo(2);
    anonymous.get(SHOP + "/open");
    assertThat(backend.last().get("X-Gatehouse-Assertion")).isNull();
  }
}
