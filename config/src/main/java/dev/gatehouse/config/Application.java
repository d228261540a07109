package dev.gatehouse.config;

import dev.gatehouse.policy.decision.Rules;
import java.time.Duration;
import java.util.List;

/**
 * One protected application.
 *
 * @param routes the longest path first; the last one covers every path
 */
public record Application(
    String name,
    Origin origin,
    List<Route> routes,
    boolean preserveHost,
    Timeouts timeouts,
    boolean allowEncodedSlash,
    List<IdentityHeader> identityHeaders,
    Rules rules) {

  /** How long to wait for a connection to a backend, and then for the head of its response. */
  public record Timeouts(Duration connect, Duration response) {
    public static final Timeouts DEFAULT =
        new Timeouts(Duration.ofSeconds(5), Duration.ofSeconds(60));
  }
}
