package dev.gatehouse.pdp;

import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.decisionpoints.DecisionPointSettings;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.pdp.remote.PointConnection;
import dev.gatehouse.policy.facts.Question;
import reactor.core.publisher.Mono;

/**
 * A remote policy decision point, behind a cache, a time limit and a circuit breaker. Safe to share
 * between threads.
 */
@FunctionalInterface
public interface DecisionPoint {
  /**
   * Gives exactly one answer, and never an error or nothing. It does not block.
   *
   * @param requestId passed on for the server's log, in printable ASCII; it has no bearing on the
   *     cache
   */
  Mono<Answer> ask(Question question, String requestId);

  /**
   * Makes a client from the YAML of one entry under {@code decision-points}, such as {@code
   * authzen: {url: "https://pdp.example.com"}}. It uses Reactor Netty's shared connections and
   * Micrometer's global registry, and so needs no closing.
   *
   * @throws IllegalArgumentException with every mistake in {@code yaml}
   */
  static DecisionPoint open(String yaml) {
    try {
      DecisionPointSettings point = SettingsLoader.loadDecisionPoint(yaml, System.getenv());
      return new ProtocolClient(PointConnection.standalone(point))::ask;
    } catch (InvalidConfigurationException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }
}
