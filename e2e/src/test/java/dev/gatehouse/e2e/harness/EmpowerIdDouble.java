package dev.gatehouse.e2e.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jwt.SignedJWT;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.FakeProvider;
import dev.gatehouse.gateway.testing.Head;
import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import dev.gatehouse.gateway.testing.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.security.interfaces.RSAPublicKey;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** An EmpowerID server that holds a client to the letter of the protocol, and notes each breach. */
public final class EmpowerIdDouble implements AutoCloseable {
  public static final String SHOP_GUID = "9340a12f-0000-4000-8000-00000000000a";
  public static final String OPEN_GUID = "9340a12f-0000-4000-8000-00000000000b";
  public static final String CLIENT_SECRET = "s3cret &=+";
  public static final String API_KEY = "api-key-hush";
  private static final String THUMBPRINT = "AB12CD34";
  private static final ImmutableList<String> ORDER =
      ImmutableList.of(
          "ProtectedApplicationResource_SetWamShortIDs",
          "GetServiceProviders",
          "GetApplications",
          "GetPages",
          "GetRBACRights");
  private static final ImmutableMap<String, String> INPUT =
      ImmutableMap.of(
          "GetApplications",
          "{\"inputParams\":\"1089,1093\"}",
          "GetPages",
          "{\"inputParams\":\"1,2\"}");

  private final Path directory;
  private final Authority.Issued signer;
  private final Backend server;
  private final FakeProvider provider;
  private final List<String> breaches = new CopyOnWriteArrayList<>();
  private final List<String> liveChecks = new CopyOnWriteArrayList<>();
  private final Set<String> tokens = ConcurrentHashMap.newKeySet();
  private final Map<String, Backend.Script> results = new ConcurrentHashMap<>();
  private volatile boolean expectsBase64;
  private volatile Map<String, Object> signInTokens;
  private volatile int lastProcedure;

  /**
   * Speaks https under a private authority, and writes that and the proxy's key to {@code
   * directory}.
   */
  public EmpowerIdDouble(Path directory) throws Exception {
    Authority authority = new Authority();
    authority.writeRoot(directory.resolve("ca.pem"));
    this.directory = directory;
    this.signer = authority.issue("proxy", "RSA");
    signer.writePem(directory, "proxy", "pkcs8");
    signer.writePkcs12(directory.resolve("proxy.pfx"));
    this.server =
        new Backend(
            authority
                .context(authority.issue("127.0.0.1", "EC"))
                .getServerSocketFactory()
                .createServerSocket(Loopback.freePort(), 50, Loopback.ADDRESS));
    this.provider = new FakeProvider(server, "https", "EmpowerID");
    strictly("/token", this::token);
    strictly("/results", this::results);
    strictly("/access", this::access);
    reply("ProtectedApplicationResource_SetWamShortIDs", "{\"Error\": \"Empty model\"}");
    rows(
        "GetServiceProviders",
        """
        [1089, "%s", "", "", "", "http://shop.test/login?x", ""], [5, "other", null, null, null, "no.scheme", null], [1093, "%s", "", "", "", "http://open.test", ""]"""
            .formatted(SHOP_GUID.toUpperCase(Locale.ROOT), OPEN_GUID));
    rows(
        "GetApplications",
        "[1, \"\", 1089, \"\", \"\", false, \"\", \"\", \"\"], [2, \"\", \"1093\", \"\", \"\", \"true\", \"\", \"\", \"\"]");
  }

  /** The vendor's variables, and ours for the key file and the authority. */
  public Map<String, String> environment() {
    Map<String, String> variables =
        new HashMap<>(
            Map.of(
                "CLIENT_ID",
                "gatehouse",
                "CLIENT_SECRET",
                CLIENT_SECRET,
                "EMPOWERID_API_KEY",
                API_KEY,
                "SERVICE_PROVIDERS_GUIDS",
                SHOP_GUID + ", " + OPEN_GUID.toUpperCase(Locale.ROOT),
                "CERTIFICATE_THUMBPRINT",
                THUMBPRINT,
                "CERT_FILE_PASSPHRASE",
                "key-pass",
                "CERT_FILE",
                "proxy.key",
                "GATEHOUSE_CA_FILE",
                directory.resolve("ca.pem").toString()));
    Map.of(
            "DISCOVERY",
            "/.well-known/openid-configuration",
            "TOKEN_ENDPOINT",
            "/token",
            "GET_RESULTS_ENDPOINT",
            "/results",
            "HASACCESSTOPAGE_ENDPOINT",
            "/access")
        .forEach((name, path) -> variables.put(name, provider.url() + path));
    return variables;
  }

  public void rows(String procedure, String rows) {
    reply(procedure, "{\"Errors\": null, \"Results\": [" + rows + "]}");
  }

  public void reply(String procedure, String body) {
    on(procedure, (request, wire) -> wire.send(Backend.response(200, body)));
  }

  public void on(String procedure, Backend.Script script) {
    results.put(procedure, script);
  }

  public void expectBase64() {
    expectsBase64 = true;
  }

  public void revokeTokens() {
    tokens.clear();
  }

  /** Each as "login page". Only alice passes them, and "ghost" is unknown. */
  public List<String> liveChecks() {
    return liveChecks;
  }

  /** Signs a visitor in, and returns the callback's reply. */
  public Reply signIn(Visitor visitor, String url, String login, Object personId)
      throws IOException {
    String authorize = visitor.get(url, Visitor.NAVIGATE).header("Location");
    assertThat(Visitor.parameter(authorize, "redirect_uri")).endsWith(".test/oauth2callback");
    signInTokens =
        FakeProvider.tokens(
            provider.sign(
                provider
                    .claims()
                    .subject("s-" + login)
                    .claim("preferred_username", null)
                    .claim("nonce", Visitor.parameter(authorize, "nonce"))
                    .claim("attrib", Map.of("username", login, "ReverseProxyPersonID", personId))),
            Map.of());
    return visitor.get(
        Visitor.parameter(authorize, "redirect_uri")
            + "?code=c&state="
            + Visitor.parameter(authorize, "state"));
  }

  private void strictly(String path, Backend.Script script) {
    server.on(
        path,
        (request, wire) -> {
          try {
            assertThat(request.line()).startsWith("POST ");
            assertThat(request.all("X-EmpowerID-API-Key")).containsExactly(API_KEY);
            script.run(request, wire);
          } catch (AssertionError | RuntimeException breach) {
            breaches.add(path + ": " + breach);
            wire.close();
          }
        });
  }

  private void token(Head request, Wire wire) throws Exception {
    String form = "?" + server.readBody(request, wire);
    assertThat(request.get("Content-Type")).startsWith("application/x-www-form-urlencoded");
    Map<String, Object> answer = signInTokens;
    if (!Visitor.parameter(form, "grant_type").equals("authorization_code")) {
      assertThat(
              Stream.of("client_id", "client_secret", "grant_type", "scope")
                  .map(name -> Visitor.parameter(form, name)))
          .containsExactly(
              "gatehouse", CLIENT_SECRET, "urn:ietf:params:oauth:grant-type:jwt-bearer", "openid");
      checkAssertion(Visitor.parameter(form, "assertion"));
      String token = "own-token-" + UUID.randomUUID();
      tokens.add(token);
      answer = Map.of("access_token", token);
    }
    wire.send(
        Backend.response(
            200, JsonMapper.shared().writeValueAsString(answer), "Content-Type: application/json"));
  }

  private void checkAssertion(String sent) throws Exception {
    assertThat(sent.contains(".")).isNotEqualTo(expectsBase64);
    SignedJWT jwt =
        SignedJWT.parse(expectsBase64 ? new String(Base64.getDecoder().decode(sent), UTF_8) : sent);
    assertThat(jwt.verify(new RSASSAVerifier((RSAPublicKey) signer.certificate().getPublicKey())))
        .isTrue();
    Map<String, Object> claims = jwt.getPayload().toJSONObject();
    long issued = (Long) claims.get("iat");
    assertThat(claims)
        .containsAllEntriesOf(
            Map.of(
                "iss",
                "gatehouse",
                "sub",
                THUMBPRINT,
                "aud",
                provider.url() + "/WebIdPForms/OAuth/v2",
                "nbf",
                issued - 300,
                "exp",
                issued + 300));
    assertThat(Math.abs(issued - Instant.now().getEpochSecond())).isLessThan(60);
  }

  /** The JSON body, or null after a 401. */
  private JsonNode authorized(Head request, Wire wire, String... members) throws IOException {
    JsonNode body = JsonMapper.shared().readTree(server.readBody(request, wire));
    assertThat(request.all("Content-Type")).containsExactly("application/json");
    assertThat(request.get("Authorization")).startsWith("Bearer ");
    assertThat(body.propertyNames()).containsExactlyInAnyOrder(members);
    if (tokens.contains(request.get("Authorization").substring("Bearer ".length()))) {
      return body;
    }
    wire.send(Backend.response(401, ""));
    return null;
  }

  private void results(Head request, Wire wire) throws Exception {
    JsonNode body = authorized(request, wire, "storedProcedure", "parameters");
    if (body != null) {
      assertThat(body.get("storedProcedure").stringValue()).startsWith("ReverseProxy_");
      String procedure =
          body.get("storedProcedure").stringValue().substring("ReverseProxy_".length());
      assertThat(ORDER.indexOf(procedure)).isIn(0, lastProcedure + 1);
      lastProcedure = ORDER.indexOf(procedure);
      assertThat(body.get("parameters").stringValue())
          .isEqualTo(INPUT.getOrDefault(procedure, "{}"));
      results.get(procedure).run(request, wire);
    }
  }

  private void access(Head request, Wire wire) throws IOException {
    JsonNode body = authorized(request, wire, "person", "page");
    if (body != null) {
      String person = body.get("person").stringValue();
      liveChecks.add(person + " " + body.get("page").stringValue());
      wire.send(
          Backend.response(
              200,
              person.equals("ghost") ? "Person not found: ghost" : "" + person.equals("alice")));
    }
  }

  @Override
  public void close() throws IOException {
    provider.close();
    assertThat(breaches).isEmpty();
  }
}
