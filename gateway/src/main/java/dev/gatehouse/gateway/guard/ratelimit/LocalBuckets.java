package dev.gatehouse.gateway.guard.ratelimit;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.Ticker;
import dev.gatehouse.config.applications.ratelimit.RateLimit;
import dev.gatehouse.gateway.exchange.NowOrLater;
import io.github.bucket4j.Bucket;
import io.github.bucket4j.ConsumptionProbe;
import io.github.bucket4j.TimeMeter;
import java.time.Duration;

/**
 * Buckets in this node's memory. Each limit has its own table, so a crowd at one displaces nobody
 * at another.
 */
public final class LocalBuckets implements Buckets {
  private record Table(String application, RateLimit limit) {}

  private final Ticker ticker;
  private final TimeMeter time;
  private final Cache<Table, Cache<String, Bucket>> tables;

  public LocalBuckets(Ticker ticker) {
    this.ticker = ticker;
    this.time =
        new TimeMeter() {
          @Override
          public long currentTimeNanos() {
            return ticker.read();
          }

          @Override
          public boolean isWallClockBased() {
            return false;
          }
        };
    this.tables =
        Caffeine.newBuilder()
            .ticker(ticker)
            .executor(Runnable::run)
            .expireAfter(
                Expiry.accessing(
                    (Table table, Cache<String, Bucket> unused) -> table.limit().per()))
            .build();
  }

  @Override
  public NowOrLater<Duration> take(String application, RateLimit limit, String who) {
    ConsumptionProbe probe =
        tables
            .get(new Table(application, limit), this::table)
            .get(who, unused -> bucket(limit))
            .tryConsumeAndReturnRemaining(1);
    return NowOrLater.now(
        probe.isConsumed()
            ? Duration.ZERO
            : Duration.ofNanos(Math.max(1, probe.getNanosToWaitForRefill())));
  }

  /** A bucket that has been left alone for its period is full, and so the same as a new one. */
  private Cache<String, Bucket> table(Table table) {
    return Caffeine.newBuilder()
        .ticker(ticker)
        .executor(Runnable::run)
        .maximumSize(MOST)
        .expireAfterAccess(table.limit().per())
        .build();
  }

  private Bucket bucket(RateLimit limit) {
    return Bucket.builder()
        .addLimit(
            band -> band.capacity(limit.requests()).refillGreedy(limit.requests(), limit.per()))
        .withCustomTimePrecision(time)
        .build();
  }

  long count() {
    return tables.asMap().values().stream()
        .mapToLong(
            table -> {
              table.cleanUp();
              return table.estimatedSize();
            })
        .sum();
  }
}
