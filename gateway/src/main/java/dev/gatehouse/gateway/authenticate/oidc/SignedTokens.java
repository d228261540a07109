package dev.gatehouse.gateway.authenticate.oidc;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.crypto.factories.DefaultJWSVerifierFactory;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.source.ImmutableJWKSet;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jwt.SignedJWT;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;

/**
 * Checks what all of a provider's signed tokens have in common: signature, issuer, audience and
 * time.
 */
public final class SignedTokens {
  public static final Duration CLOCK_SKEW = Duration.ofSeconds(30);

  private final String issuer;
  private final SigningKeys keys;
  private final InstantSource clock;

  SignedTokens(String issuer, SigningKeys keys, InstantSource clock) {
    this.issuer = issuer;
    this.keys = keys;
    this.clock = clock;
  }

  public static SignedJWT parse(String token) {
    try {
      return SignedJWT.parse(token);
    } catch (java.text.ParseException | RuntimeException e) {
      throw ProviderFailure.unacceptable("the token is not a signed JWT");
    }
  }

  private static Claims claimsOf(SignedJWT token) {
    Map<String, Object> json = token.getPayload().toJSONObject();
    if (json == null) {
      throw ProviderFailure.unacceptable("the token's claims are not JSON");
    }
    return Claims.of(json);
  }

  /**
   * {@code mustExpire} is false only for logout tokens, which older providers send without {@code
   * exp}.
   */
  Mono<Claims> verify(
      SignedJWT token, String audience, Set<String> algorithms, boolean mustExpire) {
    if (!algorithms.contains(token.getHeader().getAlgorithm().getName())) {
      return Mono.error(
          ProviderFailure.unacceptable("the token's algorithm is not an accepted one"));
    }
    return Mono.fromSupplier(() -> checked(claimsOf(token), audience, mustExpire))
        .flatMap(
            claims ->
                keys.forHeader(token.getHeader())
                    .filter(known -> isSigned(token, known))
                    // Without a key id, only a failed check shows that the keys have changed.
                    .switchIfEmpty(
                        Mono.defer(
                            () ->
                                token.getHeader().getKeyID() == null
                                    ? keys.fetch().filter(fresh -> isSigned(token, fresh))
                                    : Mono.empty()))
                    .switchIfEmpty(
                        Mono.error(
                            () ->
                                ProviderFailure.unacceptable(
                                    "the token's signature is not by one of the provider's keys")))
                    .thenReturn(claims));
  }

  private static boolean isSigned(SignedJWT token, JWKSet known) {
    try {
      var selector =
          new JWSVerificationKeySelector<SecurityContext>(
              token.getHeader().getAlgorithm(), new ImmutableJWKSet<>(known));
      for (java.security.Key key : selector.selectJWSKeys(token.getHeader(), null)) {
        if (token.verify(
            new DefaultJWSVerifierFactory().createJWSVerifier(token.getHeader(), key))) {
          return true;
        }
      }
      return false;
    } catch (JOSEException e) {
      return false;
    }
  }

  /** The issuer is compared as text, since it need not be a URL. */
  Claims checked(Claims claims, String audience, boolean mustExpire) {
    Instant now = clock.instant();
    require(issuer.equals(claims.all().get("iss")), "the token's issuer is not " + issuer);
    require(claims.texts("aud").contains(audience), "the token's audience is not " + audience);
    require(
        claims
            .time("exp")
            .map(end -> now.isBefore(end.plus(CLOCK_SKEW)))
            .orElse(!mustExpire && !claims.has("exp")),
        "the token has expired, or names no expiry");
    require(
        Stream.of("nbf", "iat")
            .filter(claims::has)
            .allMatch(
                name ->
                    claims
                        .time(name)
                        .filter(start -> now.plus(CLOCK_SKEW).isAfter(start))
                        .isPresent()),
        "the token is not valid yet; check the clocks");
    return claims;
  }

  public static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw ProviderFailure.unacceptable(otherwise);
    }
  }
}
