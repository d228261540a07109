package dev.gatehouse.idp.oauth;

import com.google.common.base.Preconditions;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jose.jwk.source.ImmutableJWKSet;
import com.nimbusds.jose.jwk.source.JWKSource;
import dev.gatehouse.config.KeyDirectory;
import java.util.Optional;
import org.springframework.security.oauth2.core.OAuth2TokenValidatorResult;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtException;
import org.springframework.security.oauth2.jwt.NimbusJwtDecoder;

/** The key that signs the provider's tokens. */
public final class SigningKey {
  private final RSAKey key;
  private final NimbusJwtDecoder signatureOnly;

  public SigningKey(KeyDirectory keys) {
    this.key =
        keys.key(
            "idp-signing.jwk",
            () ->
                new RSAKeyGenerator(2048)
                    .keyUse(KeyUse.SIGNATURE)
                    .algorithm(JWSAlgorithm.RS256)
                    .keyIDFromThumbprint(true)
                    .generate()
                    .toJSONString(),
            SigningKey::parse);
    this.signatureOnly = NimbusJwtDecoder.withJwkSource(source()).build();
    signatureOnly.setJwtValidator(token -> OAuth2TokenValidatorResult.success());
  }

  private static RSAKey parse(String json) throws java.text.ParseException {
    RSAKey key = RSAKey.parse(json);
    Preconditions.checkArgument(key.isPrivate(), "only the public half");
    return key;
  }

  JWKSource<com.nimbusds.jose.proc.SecurityContext> source() {
    return new ImmutableJWKSet<>(new JWKSet(key));
  }

  /** Reads an ID token that we signed, however old it is. */
  public Optional<Jwt> readIdToken(String token) {
    try {
      return Optional.of(signatureOnly.decode(token)).filter(jwt -> jwt.hasClaim("azp"));
    } catch (JwtException notOurs) {
      return Optional.empty();
    }
  }
}
