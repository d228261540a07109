package dev.gatehouse.gateway.authenticate.oidc;

import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.jwk.JWKMatcher;
import com.nimbusds.jose.jwk.JWKSelector;
import com.nimbusds.jose.jwk.JWKSet;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * The provider's published keys. A token with an unknown key makes us look again, which follows a
 * rotation; all who do so within one second share one request. Old keys are dropped within minutes.
 */
final class SigningKeys {
  private static final Duration LEAST_GAP = Duration.ofSeconds(1);
  private static final Duration MAX_AGE = Duration.ofMinutes(5);

  /**
   * Anyone can make up a key's id. Those who wait for it must not crowd out tokens with known keys.
   */
  private static final int MAX_WAITING = 256;

  private final Mono<Map<String, Object>> download;
  private final InstantSource clock;
  private volatile JWKSet keys = new JWKSet();
  private volatile Instant lookAgain = Instant.MIN;
  private @Nullable CompletableFuture<JWKSet> next;
  private int waiting;
  private long lastNanos = System.nanoTime() - LEAST_GAP.toNanos();

  SigningKeys(Mono<Map<String, Object>> download, InstantSource clock) {
    this.download = download;
    this.clock = clock;
  }

  Mono<JWKSet> forHeader(JWSHeader header) {
    JWKSet known = keys;
    if (new JWKSelector(JWKMatcher.forJWSHeader(header)).select(known).isEmpty()) {
      return fetch();
    }
    // While the provider is down, the keys that we have still serve.
    return clock.instant().isBefore(lookAgain) ? Mono.just(known) : fetch().onErrorReturn(known);
  }

  synchronized Mono<JWKSet> fetch() {
    if (next == null || next.isDone()) {
      waiting = 0;
      Duration wait =
          Duration.ofNanos(Math.max(0, lastNanos + LEAST_GAP.toNanos() - System.nanoTime()));
      lastNanos = System.nanoTime() + wait.toNanos();
      next =
          Mono.delay(wait)
              .then(download)
              .map(this::keep)
              .doOnError(failure -> lookAgain = clock.instant().plusSeconds(30))
              .toFuture();
    }
    return ++waiting > MAX_WAITING
        ? Mono.error(ProviderFailure.unavailable("too many tokens are waiting for its keys"))
        : Mono.fromFuture(next, true);
  }

  private JWKSet keep(Map<String, Object> json) {
    try {
      JWKSet parsed = JWKSet.parse(json).toPublicJWKSet();
      keys = parsed;
      lookAgain = clock.instant().plus(MAX_AGE);
      return parsed;
    } catch (java.text.ParseException e) {
      throw ProviderFailure.unavailable("its keys are not a JSON Web Key Set");
    }
  }
}
