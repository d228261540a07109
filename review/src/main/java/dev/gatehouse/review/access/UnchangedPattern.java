package dev.gatehouse.review.access;

import dev.gatehouse.policy.path.Target;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A pattern whose rules are the same under both policies, taken by itself. Beside an exact or
 * prefix it can only hold requests back, so one look at it serves every region.
 */
final class UnchangedPattern {
  private final Subjects population;
  private final PathClass entry;
  private final PossibleOutcomes outcomes;
  private final BitSet moving = new BitSet();
  private final Map<List<Object>, Boolean> passes = new HashMap<>();

  /** Each side has only the pattern's subcomponents. {@code target} has no file extension. */
  UnchangedPattern(
      ApplicationVersion before,
      ApplicationVersion after,
      Target target,
      Subjects population,
      List<String> methods) {
    this.population = population;
    this.entry = new PathClass(whole(before.with(List.of())), whole(after), target);
    this.outcomes = new PossibleOutcomes(entry, PossibleOutcomes.Facts.NONE);
    LevelChanges levelChanges =
        new LevelChanges(
            population,
            new PathClass(whole(before), whole(after), target),
            methods,
            population.changed(),
            false);
    for (String method : methods) {
      levelChanges.of(method).values().forEach(moving::or);
    }
  }

  private static PathClass.Half whole(ApplicationVersion version) {
    return PathClass.Half.of(
        version, version.rules().subcomponents(), version.rules().subcomponents());
  }

  /**
   * The people who have changed in a way that this pattern can see. The caller must not change it.
   */
  BitSet moving() {
    return moving;
  }

  /** Whether it can turn any of them away under the new policy. */
  boolean canHoldBack(BitSet subjects, String method) {
    String standIn = entry.standIn(method);
    return !subjects.stream()
        .allMatch(
            number ->
                passes.computeIfAbsent(
                    List.of(number, standIn),
                    unused ->
                        outcomes.outcome(population.get(number), standIn).shifts().stream()
                            .anyMatch(shift -> shift.dependsOn().isEmpty())));
  }
}
