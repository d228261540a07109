package dev.gatehouse.review.diff;

import dev.gatehouse.policy.path.Target;
import dev.gatehouse.review.outcome.ApplicationVersion;
import dev.gatehouse.review.outcome.KnownFacts;
import dev.gatehouse.review.outcome.PathClass;
import dev.gatehouse.review.outcome.PossibleOutcomes;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A pattern whose rules are the same under both policies, taken by itself. Beside an exact or
 * prefix it can only hold requests back, so one look at it serves every region.
 */
final class UnchangedPattern {
  private final Subjects subjects;
  private final PathClass entry;
  private final PossibleOutcomes outcomes;
  private final BitSet affected = new BitSet();
  private final Map<List<Object>, Boolean> passes = new HashMap<>();

  /** Each version has only the pattern's subcomponents. {@code target} has no file extension. */
  UnchangedPattern(
      ApplicationVersion before,
      ApplicationVersion after,
      Target target,
      Subjects subjects,
      List<String> methods) {
    this.subjects = subjects;
    this.entry = new PathClass(whole(before.with(List.of())), whole(after), target);
    this.outcomes = new PossibleOutcomes(entry, KnownFacts.NONE);
    LevelChanges levelChanges =
        new LevelChanges(
            subjects,
            new PathClass(whole(before), whole(after), target),
            methods,
            subjects.changed(),
            false);
    for (String method : methods) {
      levelChanges.of(method).values().forEach(affected::or);
    }
  }

  private static PathClass.RuleSet whole(ApplicationVersion version) {
    return PathClass.RuleSet.of(
        version, version.rules().subcomponents(), version.rules().subcomponents());
  }

  /**
   * The people who have changed in a way that this pattern can see. The caller must not change it.
   */
  BitSet affected() {
    return affected;
  }

  /** Whether it can turn any of them away under the new policy. */
  boolean canHoldBack(BitSet numbers, String method) {
    String standIn = entry.standIn(method);
    return !numbers.stream()
        .allMatch(
            number ->
                passes.computeIfAbsent(
                    List.of(number, standIn),
                    unused ->
                        outcomes.outcome(subjects.get(number), standIn).changes().stream()
                            .anyMatch(change -> change.dependsOn().isEmpty())));
  }
}
