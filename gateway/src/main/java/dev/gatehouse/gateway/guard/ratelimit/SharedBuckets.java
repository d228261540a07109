package dev.gatehouse.gateway.guard.ratelimit;

import com.google.common.base.Strings;
import dev.gatehouse.config.applications.ratelimit.RateLimit;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.gateway.cluster.RedisConnection;
import dev.gatehouse.gateway.exchange.NowOrLater;
import io.lettuce.core.ScriptOutputType;
import java.time.Duration;
import java.time.temporal.ChronoUnit;

/** Buckets in Redis, for all nodes. While Redis is down, each node counts by itself. */
public final class SharedBuckets implements Buckets {
  private static final String SCRIPT = RedisConnection.script(SharedBuckets.class, "buckets.lua");

  private final RedisConnection link;
  private final Buckets fallback;

  public SharedBuckets(RedisConnection link, Buckets fallback) {
    this.link = link;
    this.fallback = fallback;
  }

  @Override
  public NowOrLater<Duration> take(String application, RateLimit limit, String who) {
    if (!link.isUpToDate()) {
      return fallback.take(application, limit, who);
    }
    String requests = Integer.toString(limit.requests());
    String millis = Long.toString(limit.per().toMillis());
    String[] keys = {
      "gatehouse:rate:"
          + Secrets.digest(
              String.join(
                  "\n",
                  application,
                  Strings.nullToEmpty(limit.subcomponent()),
                  requests,
                  millis,
                  limit.by().name()))
    };
    return NowOrLater.later(
        link.call(
                redis ->
                    redis.<Long>eval(
                        SCRIPT,
                        ScriptOutputType.INTEGER,
                        keys,
                        Secrets.digest(who),
                        requests,
                        millis,
                        Integer.toString(MOST)))
            .map(micros -> Duration.of(micros, ChronoUnit.MICROS))
            .onErrorResume(failure -> fallback.take(application, limit, who).toMono()));
  }
}
