package dev.gatehouse.agent;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.PlainJWT;
import com.nimbusds.jwt.SignedJWT;
import com.sun.net.httpserver.HttpServer;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SignedAssertionsTest {
  private static final String SHOP = "https://shop.test";
  private static final String OTHER = "https://other.test";

  private static ECKey key;
  private static String keysFile;

  private final AtomicInteger fetches = new AtomicInteger();
  private HttpServer gateway;

  @BeforeAll
  static void makeKey(@TempDir Path directory) throws Exception {
    key = newKey("k1");
    keysFile =
        Files.writeString(directory.resolve("keys.json"), new JWKSet(key).toString()).toString();
  }

  @AfterEach
  void stop() {
    if (gateway != null) {
      gateway.stop(0);
    }
  }

  private static ECKey newKey(String id) throws JOSEException {
    return new ECKeyGenerator(Curve.P_256).keyID(id).generate();
  }

  /** Serves the keys on loopback with this status, and gives its origin. */
  private String serveKeys(int status) throws IOException {
    byte[] keys = new JWKSet(key).toString().getBytes(UTF_8);
    gateway = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    gateway.createContext(
        "/.gatehouse/jwks.json",
        exchange -> {
          fetches.incrementAndGet();
          exchange.sendResponseHeaders(status, keys.length);
          exchange.getResponseBody().write(keys);
          exchange.close();
        });
    gateway.start();
    return "http://127.0.0.1:" + gateway.getAddress().getPort();
  }

  private static FilteredBackend backendAt(String url) throws ServletException {
    return FilteredBackend.with(Map.of("url", url, "keys", keysFile, "public-paths", "/open"));
  }

  private static JWTClaimsSet.Builder claims(String origin) {
    return new JWTClaimsSet.Builder()
        .issuer(origin)
        .audience(origin)
        .subject("z-1")
        .claim("exp", Instant.now().getEpochSecond() + 600);
  }

  private static String header(JWTClaimsSet.Builder claims, ECKey signer) throws JOSEException {
    SignedJWT token =
        new SignedJWT(
            new JWSHeader.Builder(JWSAlgorithm.ES256).keyID(signer.getKeyID()).build(),
            claims.build());
    token.sign(new ECDSASigner(signer));
    return "X-Gatehouse-Assertion: " + token.serialize();
  }

  @Test
  void theLoginAndTheRolesComeFromTheAssertion() throws Exception {
    HttpServletRequest seen =
        backendAt(SHOP)
            .get(
                "/",
                header(claims(SHOP).claim("login", "zoë+1").claim("roles", List.of("a,b")), key),
                "eid_user: admin")
            .seen();
    assertThat(seen.getRemoteUser()).isEqualTo("zoë+1");
    assertThat(Stream.of("a,b", "a").filter(seen::isUserInRole)).containsExactly("a,b");
  }

  @Test
  void withoutALoginTheSubjectIsTheName() throws Exception {
    assertThat(backendAt(SHOP).get("/", header(claims(SHOP), key)).seen().getRemoteUser())
        .isEqualTo("z-1");
  }

  @Test
  void theUrlCanBeSpeltWithCapitalsTheDefaultPortAndASlash() throws Exception {
    assertThat(backendAt("https://SHOP.test:443/").get("/", header(claims(SHOP), key)).status())
        .isEqualTo(200);
  }

  @ParameterizedTest
  @ValueSource(strings = {"shop.test", "https://shop.test/app"})
  void aUrlThatIsNoOriginStopsTheStart(String url) {
    assertThatThrownBy(() -> backendAt(url))
        .isInstanceOf(ServletException.class)
        .hasMessageContaining("write url as in Gatehouse's file");
  }

  @Test
  void aPlainHeaderNamesNobody() throws Exception {
    assertThat(backendAt(SHOP).get("/", "eid_user: admin").status()).isEqualTo(401);
  }

  static Stream<String> badAssertions() throws JOSEException {
    return Stream.of(
        "X-Gatehouse-Assertion: nonsense",
        "X-Gatehouse-Assertion: " + new PlainJWT(claims(SHOP).build()).serialize(),
        header(claims(SHOP).audience(OTHER), key),
        header(claims(SHOP).issuer(OTHER), key),
        header(claims(SHOP).subject(null).claim("login", "bob"), key),
        header(claims(SHOP).expirationTime(null), key),
        header(claims(SHOP).claim("exp", Instant.now().getEpochSecond() - 60), key),
        header(claims(SHOP), newKey(key.getKeyID())));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("badAssertions")
  void aBadAssertionIsRefusedEvenOnAPublicPath(String header) throws Exception {
    assertThat(backendAt(SHOP).get("/open", header).status()).isEqualTo(401);
  }

  @Test
  void twoAssertionsAreRefused() throws Exception {
    String good = header(claims(SHOP), key);
    assertThat(backendAt(SHOP).get("/", good, good).status()).isEqualTo(401);
  }

  @Test
  void keysAreFetchedFromTheApplicationAndUnknownOnesCauseNoFlood() throws Exception {
    String origin = serveKeys(200);
    FilteredBackend backend = FilteredBackend.with(Map.of("url", origin));
    assertThat(backend.get("/", header(claims(origin), key)).status()).isEqualTo(200);
    String unknown = header(claims(origin), newKey("k2"));
    for (int i = 0; i < 5; i++) {
      assertThat(backend.get("/", unknown).status()).isEqualTo(401);
    }
    assertThat(fetches).hasValueLessThanOrEqualTo(2);
  }

  @Test
  void whileTheKeysCannotBeFetchedEachRequestGets503() throws Exception {
    FilteredBackend backend =
        FilteredBackend.with(Map.of("url", SHOP, "keys", serveKeys(500) + "/.gatehouse/jwks.json"));
    for (int i = 0; i < 4; i++) {
      assertThat(backend.get("/", header(claims(SHOP), key)).status()).isEqualTo(503);
    }
  }
}
