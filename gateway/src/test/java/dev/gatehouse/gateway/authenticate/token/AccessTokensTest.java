package dev.gatehouse.gateway.authenticate.token;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.util.Base64URL;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.PlainJWT;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Crowd;
import dev.gatehouse.gateway.testing.FakeProvider;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.TestGateway;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Access tokens. */
class AccessTokensTest {
  private static final String API = "http://api.test";
  private static Backend backend;
  private static FakeProvider provider;
  private static TestGateway gateway;
  private static Visitor signedIn;

  @BeforeAll
  static void start(@TempDir Path directory) throws Exception {
    backend = new Backend();
    gateway =
        new TestGateway(
            directory,
            """
        applications:
          - name: api
            url: http://api.test
            upstream: %1$s
            bearer: {audience: shop-api, algorithms: [RS256]}
            unmatched: signed-in
            subcomponents:
              - {name: open, prefix: /open, allow: anyone}
              - {name: export, prefix: /export, allow: {clients: [job], scopes: [read, write]}}
              - {name: alice, prefix: /alice, allow: {users: [alice]}}
              - {name: pay, prefix: /pay, allow: signed-in, mfa: true}
          - {name: own, url: "http://own.test", upstream: "%1$s", unmatched: anyone, subcomponents: [{name: in, prefix: /in, allow: signed-in}]}
        """
                .formatted(backend.url()));
    provider = gateway.provider();
    signedIn = gateway.visitor();
    provider.signIn(signedIn, API + "/", claims -> claims, Map.of());
  }

  @AfterAll
  static void stop() throws Exception {
    gateway.close();
    backend.close();
  }

  private static JWTClaimsSet.Builder access() {
    return provider.claims().audience("shop-api").claim("scope", "read write").claim("azp", "app");
  }

  private static Reply call(String path, String token) throws IOException {
    return gateway.visitor().get(API + path, "Authorization: Bearer " + token);
  }

  @Test
  void aGoodTokenNamesItsPersonClientAndScopes() throws Exception {
    assertThat(call("/alice", provider.sign(access())).status()).isEqualTo(200);
    assertThat(backend.last().get("eid_user")).isEqualTo("alice");
    assertThat(
            call(
                    "/export",
                    provider.sign(
                        access()
                            .claim("azp", "job")
                            .claim("scope", null)
                            .claim("scp", List.of("read", "write"))))
                .status())
        .isEqualTo(200);
    assertThat(call("/export", provider.sign(access())).refusal()).isEqualTo("403 no_grant");
    assertThat(
            call("/export", provider.sign(access().claim("azp", "job").claim("scope", "read")))
                .refusal())
        .isEqualTo("403 no_grant");
    assertThat(signedIn.get(API + "/export").refusal()).isEqualTo("403 no_grant");
    assertThat(gateway.visitor().get(API + "/").header("WWW-Authenticate"))
        .startsWith("Bearer realm=");
  }

  @Test
  void aClientNamedLikeAPersonIsNotThatPerson() throws Exception {
    String token = provider.sign(access().subject("alice").claim("client_id", "alice"));
    assertThat(call("/alice", token).status()).isEqualTo(403);
    call("/", token);
    assertThat(backend.last().get("eid_user")).isEqualTo("client:alice");
    assertThat(call("/alice", provider.sign(access().subject(null))).status())
        .as("nor is a person without a subject a client")
        .isEqualTo(200);
  }

  @Test
  void aTokenWithoutTheSecondFactorIsChallengedNotRedirected() throws Exception {
    assertThat(
            gateway
                .visitor()
                .get(
                    API + "/pay",
                    "Authorization: Bearer " + provider.sign(access()),
                    Visitor.NAVIGATE)
                .header("WWW-Authenticate"))
        .contains("insufficient_user_authentication");
    assertThat(call("/pay", provider.sign(access().claim("amr", List.of("mfa")))).status())
        .isEqualTo(200);
  }

  static Stream<Named<String>> badTokens() {
    return Stream.of(
        Named.of("empty", ""),
        Named.of("other issuer", provider.sign(access().issuer("http://other.test"))),
        Named.of("other audience", provider.sign(access().audience("other-api"))),
        Named.of("expired", provider.sign(access().claim("exp", 2000))),
        Named.of("no expiry", provider.sign(access().claim("exp", null))),
        Named.of("not yet valid", provider.sign(access().claim("nbf", 9_999_999_999L))),
        Named.of("unsigned", new PlainJWT(access().build()).serialize()),
        Named.of(
            "algorithm not listed",
            provider.sign(access(), new JWSHeader.Builder(JWSAlgorithm.PS256))),
        Named.of(
            "public key as secret",
            provider.sign(access(), new JWSHeader.Builder(JWSAlgorithm.HS256))),
        Named.of(
            "other signature",
            provider.sign(access()).replaceFirst("[^.]*$", "")
                + provider.sign(provider.claims()).replaceFirst(".*\\.", "")),
        Named.of("ID token with a nonce", provider.sign(access().claim("nonce", "n"))),
        Named.of("ID token by its typ", provider.sign(access().claim("typ", "ID"))),
        Named.of("bare ID token", provider.sign(provider.claims().audience("shop-api"))),
        Named.of(
            "ID token for two",
            provider.sign(
                provider.claims().audience(List.of("wiki", "shop-api")).claim("azp", "wiki"))),
        Named.of(
            "ID token for any audience",
            provider.sign(provider.claims().audience("shop-api").subject("7").claim("azp", "7"))),
        Named.of("padded ID token", provider.sign(provider.claims().audience("shop-api")) + "=="),
        Named.of(
            "person named like a client",
            provider.sign(access().claim("preferred_username", "client:job"))),
        Named.of(
            "logout token",
            provider.sign(
                access(),
                new JWSHeader.Builder(JWSAlgorithm.RS256).type(new JOSEObjectType("logout+jwt")))),
        Named.of("padded", provider.sign(access()) + "=="),
        Named.of("stray character", provider.sign(access()) + "~"),
        Named.of("bound to a key", provider.sign(access().claim("cnf", Map.of("jkt", "x")))),
        Named.of("no login", provider.sign(access().claim("preferred_username", null))));
  }

  @ParameterizedTest
  @MethodSource("badTokens")
  void aBadTokenIsRefusedEvenBesideAGoodCookieAndOnAPublicPath(String token) throws Exception {
    assertThat(signedIn.get(API + "/").status()).isEqualTo(200);
    for (String path : List.of("/", "/open")) {
      Reply reply = signedIn.get(API + path, "Authorization: bearer " + token);
      assertThat(reply.refusal()).isEqualTo("401 invalid_token");
      assertThat(reply.header("WWW-Authenticate")).contains("invalid_token");
    }
  }

  @Test
  void aSecondAuthorizationHeaderIsRefused() throws Exception {
    assertThat(
            signedIn
                .get(
                    API + "/",
                    "Authorization: Bearer " + provider.sign(access()),
                    "Authorization: Bearer other")
                .refusal())
        .isEqualTo("401 invalid_token");
  }

  @Test
  void aCachedTokenStillExpires() throws Exception {
    String token =
        provider.sign(access().claim("exp", gateway.clock().instant().getEpochSecond() + 20));
    assertThat(call("/", token).status()).isEqualTo(200);
    gateway.pass(Duration.ofSeconds(51));
    assertThat(call("/", token).status()).isEqualTo(401);
  }

  @Test
  void anOpaqueTokenIsIntrospectedOnceAMinuteAndAFailureIsNotKept() throws Exception {
    provider.json("/introspect", 500, Map.of());
    assertThat(call("/", "opaque").refusal()).isEqualTo("503 provider_unavailable");
    provider.json(
        "/introspect",
        200,
        Map.of("active", true, "aud", "shop-api", "sub", "alice-id", "username", "alice"));
    int before = provider.server().requests();
    assertThat(Crowd.start(20, () -> call("/alice", "opaque").status()))
        .extracting(Future::get)
        .containsOnly(200);
    assertThat(provider.server().requests()).isEqualTo(before + 1);

    provider.json(
        "/introspect", 200, Map.of("active", false, "aud", "shop-api", "username", "alice"));
    gateway.pass(Duration.ofSeconds(61));
    assertThat(call("/", "opaque").refusal()).isEqualTo("401 invalid_token");
    provider.json(
        "/introspect", 200, Map.of("active", true, "aud", "other-api", "username", "alice"));
    assertThat(call("/", "for-another").refusal()).isEqualTo("401 invalid_token");
    provider.json(
        "/introspect",
        200,
        Map.of(
            "active", true, "aud", "shop-api", "username", "alice", "token_type", "refresh_token"));
    assertThat(call("/", "refresh").refusal()).isEqualTo("401 invalid_token");
  }

  @Test
  void madeUpTokensCannotFloodTheProvider() throws Exception {
    provider.json("/introspect", 200, Map.of("active", false));
    gateway.pass(Duration.ofSeconds(61));
    int before = provider.server().requests();
    for (int i = 0; i < 130; i++) {
      assertThat(call("/", "junk" + i).status()).isEqualTo(i < 100 ? 401 : 503);
    }
    assertThat(provider.server().requests()).isEqualTo(before + 100);
    gateway.pass(Duration.ofSeconds(61));
  }

  @Test
  void anApplicationWithoutBearerKeepsItsOwnAuthorization() throws Exception {
    assertThat(gateway.visitor().get("http://own.test/", "Authorization: Bearer theirs").status())
        .isEqualTo(200);
    assertThat(backend.last().get("Authorization")).isEqualTo("Bearer theirs");
    assertThat(
            gateway
                .visitor()
                .get("http://own.test/in", "Authorization: Bearer " + provider.sign(access()))
                .refusal())
        .isEqualTo("401 sign_in_needed");
  }

  @Test
  void tokensWithMadeUpKeysDoNotCrowdOutGoodOnes() throws Exception {
    assertThat(call("/", provider.sign(access().jwtID("before"))).status()).isEqualTo(200);
    CountDownLatch gate = new CountDownLatch(1);
    provider
        .server()
        .on(
            "/jwks",
            (request, wire) -> {
              gate.await();
              wire.close();
            });
    String header =
        Base64URL.encode("{\"alg\":\"RS256\",\"typ\":\"at+jwt\",\"kid\":\"made up\"}").toString();
    List<Future<Reply>> flood =
        Crowd.start(
            300,
            () ->
                call(
                    "/",
                    header
                        + "."
                        + Base64URL.encode(
                            access().jwtID(UUID.randomUUID().toString()).build().toString())
                        + ".AAAA"));
    try {
      await().until(() -> flood.stream().filter(Future::isDone).count() >= 300 - 256);
      assertThat(call("/", provider.sign(access().jwtID("meanwhile"))).status()).isEqualTo(200);
    } finally {
      gate.countDown();
      provider.publishKey();
    }
    assertThat(flood).extracting(reply -> reply.get().status()).doesNotContain(200);
  }
}
