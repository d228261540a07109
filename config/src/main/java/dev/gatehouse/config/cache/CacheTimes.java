package dev.gatehouse.config.cache;

import java.time.Duration;

/** How long role results and condition results are kept. */
public record CacheTimes(Duration rbac, Duration abac) {
  public static final CacheTimes DEFAULT =
      new CacheTimes(Duration.ofMinutes(5), Duration.ofMinutes(2));
}
