package dev.gatehouse.config.decisionpoints;

import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;

/**
 * One entry under {@code decision-points}.
 *
 * @param timeout for one answer, retries included
 * @param concurrency how many calls can be under way at once
 * @param trusted the authorities that its certificate must chain to; empty for the system's
 * @param cache how long an answer is kept
 */
public record DecisionPointSettings(
    String name,
    Protocol protocol,
    Duration timeout,
    int concurrency,
    List<X509Certificate> trusted,
    Duration cache) {
  /** How a decision point is spoken to. */
  public sealed interface Protocol permits AuthZenApi, EmpowerIdApi {}
}
