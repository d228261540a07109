package dev.gatehouse.review.explain;

import dev.gatehouse.review.Policy;
import java.time.Instant;
import java.util.Map;

/** Short ways to ask for an explanation. */
final class Explanations {
  static final Instant NOON = Instant.parse("2026-03-02T12:00:00Z");

  private Explanations() {}

  /** Of a GET. An empty login is the anonymous. */
  static Explanation explain(Policy policy, String login, String url) {
    return explain(policy, Requester.named(login), url, Map.of());
  }

  static Explanation explain(
      Policy policy, Requester who, String url, Map<String, String> headers) {
    return new Explainer(policy.settings().roles())
        .explain(
            policy,
            who,
            new DescribedRequest("GET", url, headers, DescribedRequest.SOMEWHERE, NOON));
  }
}
