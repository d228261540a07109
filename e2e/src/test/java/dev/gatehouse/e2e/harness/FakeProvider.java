package dev.gatehouse.e2e.harness;

import static java.util.Objects.requireNonNullElse;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import tools.jackson.databind.json.JsonMapper;

/** An OpenID provider that issues whatever token a test wants, wrong ones included. */
public final class FakeProvider implements AutoCloseable {
  private final Backend server = new Backend();
  private final String issuer;
  private RSAKey key;

  /** {@code issuer} is null for the server's own address. */
  public FakeProvider(String issuer) throws IOException, JOSEException {
    this.issuer = requireNonNullElse(issuer, server.url() + "/oauth");
    rotateKey();
    json("/.well-known/openid-configuration", 200, discovery());
  }

  public Map<String, Object> discovery() {
    return new HashMap<>(
        Map.of(
            "issuer",
            issuer,
            "authorization_endpoint",
            issuer + "/authorize",
            "token_endpoint",
            issuer + "/token",
            "jwks_uri",
            issuer + "/jwks",
            "response_types_supported",
            List.of("code"),
            "subject_types_supported",
            List.of("public"),
            "id_token_signing_alg_values_supported",
            List.of("RS256")));
  }

  public Backend server() {
    return server;
  }

  public String issuer() {
    return issuer;
  }

  public void rotateKey() throws JOSEException {
    key = new RSAKeyGenerator(2048).keyIDFromThumbprint(true).generate();
    json("/jwks", 200, new JWKSet(key).toJSONObject());
  }

  public void json(String path, int status, Map<String, ?> body) {
    server.answer(
        "/oauth" + path,
        status,
        JsonMapper.shared().writeValueAsString(body),
        "Content-Type: application/json");
  }

  /** The claims of a good ID token for alice. */
  public JWTClaimsSet.Builder claims() {
    long now = Instant.now().getEpochSecond();
    return new JWTClaimsSet.Builder()
        .issuer(issuer)
        .subject("alice")
        .audience("gatehouse")
        .claim("iat", now)
        .claim("exp", now + 300);
  }

  public String sign(JWTClaimsSet.Builder claims) {
    return sign(claims, null);
  }

  public String sign(JWTClaimsSet.Builder claims, String type) {
    try {
      SignedJWT token =
          new SignedJWT(
              new JWSHeader.Builder(JWSAlgorithm.RS256)
                  .keyID(key.getKeyID())
                  .type(type == null ? null : new JOSEObjectType(type))
                  .build(),
              claims.build());
      token.sign(new RSASSASigner(key));
      return token.serialize();
    } catch (JOSEException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Takes a visitor through sign-in, and returns the callback's reply. */
  public Reply signIn(Visitor visitor, String url, Function<JWTClaimsSet.Builder, String> idToken)
      throws IOException {
    return signIn(visitor, url, idToken, Map.of());
  }

  /** {@code more} is added to the token endpoint's answer. */
  public Reply signIn(
      Visitor visitor,
      String url,
      Function<JWTClaimsSet.Builder, String> idToken,
      Map<String, ?> more)
      throws IOException {
    String authorize = visitor.get(url, Visitor.NAVIGATE).header("Location");
    Map<String, Object> tokens =
        new HashMap<>(
            Map.of(
                "access_token",
                "opaque",
                "token_type",
                "Bearer",
                "id_token",
                idToken.apply(claims().claim("nonce", Visitor.parameter(authorize, "nonce")))));
    tokens.putAll(more);
    json("/token", 200, tokens);
    return visitor.get(
        Visitor.parameter(authorize, "redirect_uri")
            + "?code=c&state="
            + Visitor.parameter(authorize, "state"));
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
