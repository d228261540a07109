package dev.gatehouse.console;

import dev.gatehouse.gateway.observe.decisions.RecentDecisions;
import dev.gatehouse.gateway.observe.decisions.RecordedDecision;
import dev.gatehouse.policy.decision.Verdict;
import dev.gatehouse.review.explain.Explainer;
import dev.gatehouse.review.explain.Explanation;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Recent decisions or, if the search is for a request's id, that one with its explanation. */
public record DecisionsPage(
    Frame frame,
    Paged<RecentDecisions.Entry> entries,
    RecentDecisions.@Nullable Entry one,
    @Nullable Explanation explanation) {

  static DecisionsPage of(Frame frame, List<RecentDecisions.Entry> all) {
    RecentDecisions.Entry one =
        all.stream()
            .filter(entry -> entry.requestId().equals(frame.parameter("q")))
            .findFirst()
            .orElse(null);
    RecordedDecision decided = one == null ? null : one.decided();
    List<RecentDecisions.Entry> found =
        all.stream()
            .filter(
                entry ->
                    frame.parameter("only").isEmpty()
                        || entry.verdict().compareTo(Verdict.UNAVAILABLE) >= 0)
            .filter(
                entry ->
                    frame.finds(
                        Stream.of(
                            entry.requestId(),
                            entry.login(),
                            entry.application(),
                            entry.path(),
                            entry.reason())))
            .toList();
    return new DecisionsPage(
        frame,
        Paged.of(frame, found),
        one,
        decided == null
            ? null
            : new Explainer(decided.settings().roles())
                .explain(
                    decided.application(),
                    decided.request(),
                    decided.person(),
                    decided.otherMethods(),
                    List.of())
                .answered(decided.decision())
                .withoutForwarding());
  }
}
