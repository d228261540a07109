package dev.gatehouse.idp.password;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.collect.Comparators;
import java.time.Duration;
import java.time.Instant;

/**
 * Slows down guessing. After some free attempts, each further one must wait twice as long as the
 * last. An attempt counts before its password is checked, so a burst gains nothing by being
 * parallel.
 */
public final class PasswordThrottle {
  private static final Duration FIRST_WAIT = Duration.ofSeconds(30);
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(15);
  private static final int MAX_KEYS = 100_000;

  /**
   * {@code last} is when the latest counted attempt was made, and {@code previous} the one before.
   */
  private record Attempts(int count, Instant last, Instant previous) {}

  private final int free;
  private final Duration forgetOneEvery;
  private final Cache<String, Attempts> attempts =
      Caffeine.newBuilder().maximumSize(MAX_KEYS).expireAfterWrite(Duration.ofDays(1)).build();

  public PasswordThrottle(int free, Duration forgetOneEvery) {
    this.free = free;
    this.forgetOneEvery = forgetOneEvery;
  }

  /** How long the next attempt must wait. It counts nothing. */
  public synchronized Duration waitFor(String key, Instant now) {
    Attempts earlier = attempts.getIfPresent(key);
    if (earlier == null || earlier.count() < free) {
      return Duration.ZERO;
    }
    Duration wait =
        Comparators.min(
            FIRST_WAIT.multipliedBy(1L << Math.min(10, earlier.count() - free)), LONGEST_WAIT);
    return Comparators.max(Duration.ZERO, Duration.between(now, earlier.last().plus(wait)));
  }

  /** Counts an attempt and returns zero, or returns how long to wait and counts nothing. */
  public synchronized Duration attempt(String key, Instant now) {
    Duration wait = waitFor(key, now);
    if (!wait.isZero()) {
      return wait;
    }
    Attempts earlier = requireNonNullElse(attempts.getIfPresent(key), new Attempts(0, now, now));
    long forgotten = Math.max(0, Duration.between(earlier.last(), now).dividedBy(forgetOneEvery));
    attempts.put(
        key, new Attempts((int) Math.max(0, earlier.count() - forgotten) + 1, now, earlier.last()));
    return Duration.ZERO;
  }

  /** Takes back an attempt that was not a wrong guess. */
  synchronized void refund(String key) {
    attempts
        .asMap()
        .computeIfPresent(
            key,
            (unused, a) ->
                a.count() <= 1 ? null : new Attempts(a.count() - 1, a.previous(), a.previous()));
  }

  synchronized void reset(String key) {
    attempts.invalidate(key);
  }
}
