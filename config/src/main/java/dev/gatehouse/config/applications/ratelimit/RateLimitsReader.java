package dev.gatehouse.config.applications.ratelimit;

import com.google.common.collect.ImmutableMap;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the {@code rate-limit} of an application or a subcomponent: one, or a list. */
public final class RateLimitsReader {
  private static final ImmutableMap<String, RateLimit.By> BY =
      ImmutableMap.of(
          "user",
          RateLimit.By.USER,
          "client",
          RateLimit.By.CLIENT,
          "address",
          RateLimit.By.ADDRESS);

  private RateLimitsReader() {}

  public static List<RateLimit> read(Section owner, @Nullable String subcomponent) {
    return owner.get("rate-limit").someItems().stream()
        .map(item -> limit(item.section("\"rate-limit\""), subcomponent))
        .distinct()
        .toList();
  }

  private static RateLimit limit(Section limit, @Nullable String subcomponent) {
    int requests = limit.require("requests", "100").number(1, 1, 1_000_000);
    Value perValue = limit.require("per", "1s");
    Duration per = perValue.duration(Duration.ofSeconds(1));
    if (!per.isZero() && requests > per.toMillis() * 1000) {
      perValue.error("this is more than a million requests a second; write a longer time");
    }
    return new RateLimit(
        subcomponent, requests, per, limit.get("by").choice(BY).orElse(RateLimit.By.USER));
  }
}
