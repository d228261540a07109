package dev.gatehouse.review.diff;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSet;
import dev.gatehouse.review.outcome.KnownFacts;
import dev.gatehouse.review.outcome.LevelChange;
import dev.gatehouse.review.outcome.NameCombinations;
import dev.gatehouse.review.outcome.PathClass;
import dev.gatehouse.review.outcome.PossibleOutcomes;
import dev.gatehouse.review.outcome.Subject;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Whose access changes in one {@link PathClass}, and how, by method. */
final class LevelChanges {
  private final Subjects subjects;
  private final Map<String, Map<LevelChange, BitSet>> byMethod = new LinkedHashMap<>();
  private final BitSet entering = new BitSet();
  private boolean complete = true;

  /** Looks at the known people {@code among}, and with {@code strangers} at everyone else too. */
  LevelChanges(
      Subjects subjects,
      PathClass pathClass,
      List<String> methods,
      BitSet among,
      boolean strangers) {
    this.subjects = subjects;
    PossibleOutcomes outcomes = new PossibleOutcomes(pathClass, KnownFacts.NONE);
    List<BitSet> classes = subjects.equivalenceClasses(pathClass, among);
    Map<String, Map<LevelChange, BitSet>> byStandIn = new HashMap<>();
    for (String method : methods) {
      byMethod.put(
          method,
          byStandIn.computeIfAbsent(
              pathClass.standIn(method),
              standIn -> {
                Map<LevelChange, BitSet> levelChanges = new LinkedHashMap<>();
                if (strangers) {
                  addStrangers(
                      pathClass,
                      subject -> outcomes.outcome(subject, standIn).changes(),
                      levelChanges);
                }
                for (BitSet alike : classes) {
                  PossibleOutcomes.Outcome outcome =
                      outcomes.outcome(subjects.get(alike.nextSetBit(0)), standIn);
                  outcome.changes().forEach(change -> at(levelChanges, change).or(alike));
                  if (outcome.canEnter()) {
                    entering.or(alike);
                  }
                }
                return levelChanges;
              }));
    }
  }

  /**
   * The anonymous, anyone signed in, each name in the rules, and those combinations of names that
   * fare otherwise than their parts.
   */
  private void addStrangers(
      PathClass pathClass,
      Function<Subject, List<LevelChange>> decide,
      Map<LevelChange, BitSet> levelChanges) {
    for (int number : List.of(Subjects.ANONYMOUS, Subjects.SIGNED_IN)) {
      decide.apply(subjects.get(number)).forEach(change -> at(levelChanges, change).set(number));
    }
    Set<Subject.Name> names =
        pathClass
            .parts()
            .flatMap(part -> part.names().stream())
            .collect(ImmutableSet.toImmutableSet());
    for (Subject.Name name : names) {
      int number = subjects.numberOf(Set.of(name));
      decide.apply(subjects.get(number)).forEach(change -> at(levelChanges, change).set(number));
    }
    NameCombinations combinations = NameCombinations.of(pathClass);
    complete &= combinations.complete();
    combinations.sets().forEach(some -> addIfUntold(Subject.having(some), decide, levelChanges));
  }

  private void addIfUntold(
      Subject subject,
      Function<Subject, List<LevelChange>> decide,
      Map<LevelChange, BitSet> levelChanges) {
    boolean gainIsTold = coversAPartOf(affected(levelChanges, true), subject);
    boolean lossIsTold = coversAPartOf(affected(levelChanges, false), subject);
    for (LevelChange change :
        gainIsTold && lossIsTold ? List.<LevelChange>of() : decide.apply(subject)) {
      if (!(change.isGain() ? gainIsTold : lossIsTold)) {
        at(levelChanges, change).set(subjects.numberOf(subject.names()));
      }
    }
  }

  /** Whether a set has a stranger with only some of this one's names, or none. */
  boolean coversAPartOf(BitSet numbers, Subject stranger) {
    for (int number = numbers.nextSetBit(Subjects.SIGNED_IN); number >= 0; ) {
      Subject other = subjects.get(number);
      if (!other.isKnown() && stranger.names().containsAll(other.names())) {
        return true;
      }
      number = numbers.nextSetBit(Math.max(number + 1, subjects.people().length()));
    }
    return false;
  }

  private static BitSet at(Map<LevelChange, BitSet> levelChanges, LevelChange change) {
    return levelChanges.computeIfAbsent(change, unused -> new BitSet());
  }

  private static BitSet affected(Map<LevelChange, BitSet> levelChanges, boolean gain) {
    BitSet all = new BitSet();
    levelChanges.forEach(
        (change, numbers) -> {
          if (change.isGain() == gain) {
            all.or(numbers);
          }
        });
    return all;
  }

  /** All who gain, or lose, with a method. */
  BitSet affected(String method, boolean gain) {
    return affected(of(method), gain);
  }

  Map<LevelChange, BitSet> of(String method) {
    return requireNonNull(byMethod.get(method));
  }

  /**
   * Those of {@code people} who were looked at and can enter, by some method and under either
   * policy.
   */
  BitSet entering(BitSet people) {
    BitSet both = (BitSet) people.clone();
    both.and(entering);
    return both;
  }

  /** False if there were too many names to try them in combination. */
  boolean isComplete() {
    return complete;
  }
}
