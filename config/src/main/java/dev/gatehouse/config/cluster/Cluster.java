package dev.gatehouse.config.cluster;

/**
 * What several nodes share.
 *
 * @param redis a URL, which can hold a password
 * @param secret goes into the keys of sessions and pending sign-ins; empty if none is set
 */
public record Cluster(String redis, String secret) {
  @Override
  public String toString() {
    return redis.replaceFirst("//.*@", "//");
  }
}
