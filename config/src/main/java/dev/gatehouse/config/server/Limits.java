package dev.gatehouse.config.server;

import java.time.Duration;

/** What one client may ask of a listener. Sizes are in bytes. */
public record Limits(
    int requestLine, int headers, Duration headerTime, Duration idleTime, int connections) {
  public static final Limits DEFAULT =
      new Limits(16 * 1024, 64 * 1024, Duration.ofSeconds(10), Duration.ofSeconds(75), 20_000);
}
