package dev.gatehouse.agent;

import static java.util.Objects.requireNonNullElse;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.source.ImmutableJWKSet;
import com.nimbusds.jose.jwk.source.JWKSource;
import com.nimbusds.jose.jwk.source.JWKSourceBuilder;
import com.nimbusds.jose.jwk.source.RateLimitReachedException;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jose.util.DefaultResourceRetriever;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.proc.DefaultJWTClaimsVerifier;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Verifies {@code X-Gatehouse-Assertion} with the gateway's keys. */
final class SignedAssertions implements CallerSource {
  private static final String NO_KEYS = "Gatehouse's keys cannot be fetched";
  private static final int TIMEOUT_MILLIS = 3_000;
  private static final System.Logger LOG = System.getLogger(GatehouseFilter.class.getName());

  private final DefaultJWTProcessor<SecurityContext> tokens = new DefaultJWTProcessor<>();

  private final AtomicBoolean warned = new AtomicBoolean();

  /** Whether the last attempt to get keys has failed. */
  private volatile boolean keysMissing;

  SignedAssertions(String url, @Nullable String keys) throws IOException, java.text.ParseException {
    String origin =
        url.strip()
            .toLowerCase(Locale.ROOT)
            .replaceFirst("/$", "")
            .replaceFirst("^(http://.*):80$", "$1")
            .replaceFirst("^(https://.*):443$", "$1");
    GatehouseFilter.require(
        origin.matches("https?://[^/?#]+"),
        "write url as in Gatehouse's file, like https://shop.example.com");
    tokens.setJWSKeySelector(
        new JWSVerificationKeySelector<>(
            JWSAlgorithm.ES256,
            source(keys == null ? origin + "/.gatehouse/jwks.json" : keys.strip())));
    var claims =
        new DefaultJWTClaimsVerifier<SecurityContext>(
            origin, new JWTClaimsSet.Builder().issuer(origin).build(), Set.of("sub", "exp"));
    claims.setMaxClockSkew(30);
    tokens.setJWTClaimsSetVerifier(claims);
  }

  private static JWKSource<SecurityContext> source(String keys)
      throws IOException, java.text.ParseException {
    return keys.matches("https?://.*")
        ? JWKSourceBuilder.<SecurityContext>create(
                URI.create(keys).toURL(),
                new DefaultResourceRetriever(TIMEOUT_MILLIS, TIMEOUT_MILLIS, 64 * 1024))
            .refreshAheadCache(false)
            .outageTolerant(true)
            .build()
        : new ImmutableJWKSet<>(JWKSet.parse(Files.readString(Path.of(keys))).toPublicJWKSet());
  }

  @Override
  public @Nullable Caller callerOf(HttpServletRequest request) throws Refusal {
    String token = CallerSource.onlyHeader(request, "X-Gatehouse-Assertion");
    if (token == null) {
      return null;
    }
    try {
      JWTClaimsSet claims = tokens.process(token, null);
      keysMissing = false;
      return new Caller(
          requireNonNullElse(claims.getStringClaim("login"), claims.getSubject()),
          Set.copyOf(requireNonNullElse(claims.getStringListClaim("roles"), List.of())));
    } catch (RateLimitReachedException e) {
      throw keysMissing
          ? new Refusal(503, NO_KEYS)
          : new Refusal(401, "its assertion is signed with an unknown key");
    } catch (KeySourceException e) {
      LOG.log(
          System.Logger.Level.WARNING, "Gatehouse''s keys cannot be fetched: {0}", e.getMessage());
      keysMissing = true;
      throw new Refusal(503, NO_KEYS);
    } catch (java.text.ParseException | BadJOSEException | JOSEException | RuntimeException e) {
      // Anyone can cause this, so it is said once.
      if (!warned.getAndSet(true)) {
        LOG.log(
            System.Logger.Level.WARNING,
            "an assertion is refused; if all are, check url, keys and the clock");
      }
      throw new Refusal(
          401, "its assertion has expired, is for another application, or is not Gatehouse's");
    }
  }
}
