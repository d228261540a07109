package dev.gatehouse.gateway.guard.ratelimit;

import dev.gatehouse.config.applications.ratelimit.RateLimit;
import dev.gatehouse.gateway.exchange.NowOrLater;
import java.time.Duration;

/** Token buckets. They outlive a reload, unless their limit changes. */
public interface Buckets {
  /** A limit's buckets are this many at most. Beyond that, some are forgotten. */
  int MOST = 100_000;

  /** Takes a token and gives zero or, if there is none, gives the time until there will be. */
  NowOrLater<Duration> take(String application, RateLimit limit, String who);
}
