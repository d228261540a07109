package dev.gatehouse.review.access;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSet;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Whose access changes in one scene, and how, by method. */
final class LevelChanges {
  private final Subjects population;
  private final Map<String, Map<LevelChange, BitSet>> byMethod = new LinkedHashMap<>();
  private final BitSet entering = new BitSet();
  private boolean complete = true;

  /** Looks at the known people {@code among}, and with {@code strangers} at everyone else too. */
  LevelChanges(
      Subjects population,
      PathClass pathClass,
      List<String> methods,
      BitSet among,
      boolean strangers) {
    this.population = population;
    PossibleOutcomes outcomes = new PossibleOutcomes(pathClass, PossibleOutcomes.Facts.NONE);
    List<BitSet> cells = population.cells(pathClass, among);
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
                      subject -> outcomes.outcome(subject, standIn).shifts(),
                      levelChanges);
                }
                for (BitSet cell : cells) {
                  PossibleOutcomes.Outcome outcome =
                      outcomes.outcome(population.get(cell.nextSetBit(0)), standIn);
                  outcome.shifts().forEach(change -> at(levelChanges, change).or(cell));
                  if (outcome.canEnter()) {
                    entering.or(cell);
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
      decide.apply(population.get(number)).forEach(change -> at(levelChanges, change).set(number));
    }
    Set<Subject.Name> names =
        pathClass
            .parts()
            .flatMap(part -> part.names().stream())
            .collect(ImmutableSet.toImmutableSet());
    for (Subject.Name name : names) {
      int number = population.numberOf(Set.of(name));
      decide.apply(population.get(number)).forEach(change -> at(levelChanges, change).set(number));
    }
    NameCombinations combinations = NameCombinations.of(pathClass);
    complete &= combinations.complete();
    combinations.sets().forEach(some -> addIfNews(Subject.having(some), decide, levelChanges));
  }

  private void addIfNews(
      Subject subject,
      Function<Subject, List<LevelChange>> decide,
      Map<LevelChange, BitSet> levelChanges) {
    boolean gainIsTold = coversAPartOf(moving(levelChanges, true), subject);
    boolean lossIsTold = coversAPartOf(moving(levelChanges, false), subject);
    for (LevelChange change :
        gainIsTold && lossIsTold ? List.<LevelChange>of() : decide.apply(subject)) {
      if (!(change.isGain() ? gainIsTold : lossIsTold)) {
        at(levelChanges, change).set(population.numberOf(subject.names()));
      }
    }
  }

  /** Whether a set has a stranger with only some of this one's names, or none. */
  boolean coversAPartOf(BitSet numbers, Subject stranger) {
    for (int number = numbers.nextSetBit(Subjects.SIGNED_IN); number >= 0; ) {
      Subject other = population.get(number);
      if (!other.isKnown() && stranger.names().containsAll(other.names())) {
        return true;
      }
      number = numbers.nextSetBit(Math.max(number + 1, population.people().length()));
    }
    return false;
  }

  private static BitSet at(Map<LevelChange, BitSet> levelChanges, LevelChange change) {
    return levelChanges.computeIfAbsent(change, unused -> new BitSet());
  }

  private static BitSet moving(Map<LevelChange, BitSet> levelChanges, boolean gain) {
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
  BitSet moving(String method, boolean gain) {
    return moving(of(method), gain);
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
