package dev.gatehouse.config.cache;

import dev.gatehouse.config.yaml.Section;

/** Reads {@code cache}. */
public final class CacheReader {
  private CacheReader() {}

  public static CacheTimes read(Section cache) {
    return new CacheTimes(
        cache.get("rbac").durationOrZero(CacheTimes.DEFAULT.rbac()),
        cache.get("abac").durationOrZero(CacheTimes.DEFAULT.abac()));
  }
}
