package dev.gatehouse.gateway.authenticate.oidc;

import dev.gatehouse.config.signin.Oidc;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * The provider's latest discovery document. Once there is one nobody waits for another: it is read
 * again in the background, and serves on if that fails.
 */
final class DiscoveryCache {
  private static final Duration MAX_AGE = Duration.ofMinutes(5);
  private static final Duration REMEMBER_FAILURE = Duration.ofSeconds(1);

  private final InstantSource clock;
  private final Mono<Discovery> read;
  private volatile @Nullable Discovery latest;
  private volatile Instant readAgain = Instant.MIN;

  DiscoveryCache(Oidc settings, ProviderHttpClient channel, InstantSource clock) {
    this.clock = clock;
    this.read =
        Mono.defer(
                () ->
                    channel.json(
                        "its discovery document", channel.web().get().uri(settings.discovery())))
            .map(document -> keep(Discovery.of(Claims.of(document), settings, channel, clock)))
            .onErrorMap(ProviderFailure::of)
            .cache(found -> Duration.ZERO, failure -> REMEMBER_FAILURE, () -> Duration.ZERO);
  }

  private Discovery keep(Discovery found) {
    Discovery before = latest;
    Discovery kept = before == null ? found : found.withKeysOf(before);
    readAgain = clock.instant().plus(MAX_AGE);
    latest = kept;
    return kept;
  }

  Mono<Discovery> current() {
    Discovery known = latest;
    if (known == null) {
      return read;
    }
    if (clock.instant().isAfter(readAgain)) {
      readAgain = clock.instant().plusSeconds(30);
      read.onErrorComplete().subscribe();
    }
    return Mono.just(known);
  }
}
