package dev.gatehouse.idp;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;

/** Deletes the rows that have had their time, at most once a minute. */
final class ExpiryCleanup {
  private static final Duration INTERVAL = Duration.ofMinutes(1);

  private final InstantSource clock;
  private final List<Runnable> deletions;
  private Instant cleaned = Instant.EPOCH;

  ExpiryCleanup(InstantSource clock, List<Runnable> deletions) {
    this.clock = clock;
    this.deletions = deletions;
  }

  void runIfDue() {
    Instant now = clock.instant();
    if (Duration.between(cleaned, now).abs().compareTo(INTERVAL) >= 0) {
      deletions.forEach(Runnable::run);
      cleaned = now;
    }
  }
}
