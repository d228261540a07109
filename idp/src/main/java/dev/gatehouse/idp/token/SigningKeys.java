package dev.gatehouse.idp.token;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jose.jwk.source.ImmutableJWKSet;
import com.nimbusds.jose.jwk.source.JWKSource;
import dev.gatehouse.config.problems.StartupException;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.core.IdpContext;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.security.oauth2.core.OAuth2TokenValidatorResult;
import org.springframework.security.oauth2.jose.jws.SignatureAlgorithm;
import org.springframework.security.oauth2.jwt.JwsHeader;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtClaimsSet;
import org.springframework.security.oauth2.jwt.JwtEncoderParameters;
import org.springframework.security.oauth2.jwt.JwtException;
import org.springframework.security.oauth2.jwt.NimbusJwtDecoder;
import org.springframework.security.oauth2.jwt.NimbusJwtEncoder;

/**
 * The keys that sign tokens. A new key is published some hours before it signs, so that clients
 * have it by then, and an old one for a week after, so that what it signed can still be checked.
 */
public final class SigningKeys {
  private static final Duration AHEAD = Duration.ofHours(12);
  private static final Duration BEHIND = Duration.ofDays(7);
  private static final Duration KEEP_COPY = Duration.ofMinutes(1);
  private static final Logger LOG = LoggerFactory.getLogger(SigningKeys.class);

  private record Key(long generation, RSAKey jwk, Instant signsFrom) {}

  /** The newest key comes first. */
  private record Copy(List<Key> keys, Instant read) {}

  private final IdpContext context;
  private final Store store;
  private final NimbusJwtDecoder decoder;
  private volatile Copy copy;

  public SigningKeys(IdpContext context) {
    this.context = context;
    this.store = context.store();
    this.copy = rotate();
    this.decoder =
        NimbusJwtDecoder.withJwkSource(published())
            .jwtProcessorCustomizer(processor -> processor.setJWSTypeVerifier((type, unused) -> {}))
            .build();
    decoder.setJwtValidator(token -> OAuth2TokenValidatorResult.success());
  }

  public JWKSource<com.nimbusds.jose.proc.SecurityContext> published() {
    return (selector, unused) ->
        selector.select(
            new JWKSet(keys().stream().<JWK>map(key -> key.jwk().toPublicJWK()).toList()));
  }

  /** {@code type} goes into the header, so that one kind of token cannot pass for another. */
  public Jwt sign(String type, JwtClaimsSet claims) {
    List<Key> keys = keys();
    RSAKey key =
        keys.stream()
            .filter(candidate -> !candidate.signsFrom().isAfter(context.now()))
            .findFirst()
            .orElse(keys.get(keys.size() - 1))
            .jwk();
    return new NimbusJwtEncoder(new ImmutableJWKSet<>(new JWKSet(key)))
        .encode(
            JwtEncoderParameters.from(
                JwsHeader.with(SignatureAlgorithm.RS256).type(type).build(), claims));
  }

  /** A token of this type that we signed, however old it is. */
  public Optional<Jwt> read(String type, String token) {
    keys(); // The decoder would report a failure of the store as a bad token.
    try {
      return Optional.of(decoder.decode(token))
          .filter(jwt -> type.equals(jwt.getHeaders().get("typ")))
          .filter(jwt -> context.issuer().toString().equals(jwt.getClaimAsString("iss")));
    } catch (JwtException notOurs) {
      return Optional.empty();
    }
  }

  private List<Key> keys() {
    return (isStale() ? renewed() : copy).keys();
  }

  private boolean isStale() {
    return Duration.between(copy.read(), context.now()).abs().compareTo(KEEP_COPY) > 0;
  }

  private synchronized Copy renewed() {
    if (isStale()) {
      try {
        copy = rotate();
      } catch (DataAccessException down) {
        // Clients can go on checking tokens meanwhile.
        copy = new Copy(copy.keys(), context.now());
      }
    }
    return copy;
  }

  /** Adds the next key if it is due, and drops those that have had their time. */
  private Copy rotate() {
    Instant now = context.now();
    List<Key> keys = load();
    if (keys.isEmpty()) {
      add(1, now);
    } else if (now.plus(AHEAD).isAfter(keys.get(0).signsFrom().plus(context.idp().keyRotation()))) {
      add(keys.get(0).generation() + 1, now.plus(AHEAD));
    }
    store
        .sql(
            "DELETE FROM signing_keys WHERE generation < (SELECT max(generation) FROM signing_keys WHERE signs_from < ?)",
            now.minus(BEHIND).toEpochMilli())
        .update();
    return new Copy(load(), now);
  }

  private void add(long generation, Instant signsFrom) {
    try {
      RSAKey key =
          new RSAKeyGenerator(2048)
              .keyUse(KeyUse.SIGNATURE)
              .algorithm(JWSAlgorithm.RS256)
              .keyIDFromThumbprint(true)
              .generate();
      int added =
          store
              .sql(
                  "INSERT INTO signing_keys VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
                  generation,
                  store.cipher().seal("signing key " + generation, key.toJSONString()),
                  signsFrom.toEpochMilli())
              .update();
      if (added > 0 && generation > 1) {
        LOG.info("published the signing key {}, which signs from {}", key.getKeyID(), signsFrom);
      }
    } catch (JOSEException e) {
      throw new IllegalStateException(e);
    }
  }

  private List<Key> load() {
    return store
        .sql("SELECT generation, sealed_jwk, signs_from FROM signing_keys ORDER BY generation DESC")
        .query(
            (row, number) ->
                new Key(
                    row.getLong(1),
                    opened(row.getLong(1), row.getString(2)),
                    Instant.ofEpochMilli(row.getLong(3))))
        .list();
  }

  private RSAKey opened(long generation, String sealed) {
    try {
      return RSAKey.parse(store.cipher().open("signing key " + generation, sealed).orElse(""));
    } catch (java.text.ParseException e) {
      throw new StartupException(
          "signing key " + generation + " in the store is damaged; restore a backup", null);
    }
  }
}
