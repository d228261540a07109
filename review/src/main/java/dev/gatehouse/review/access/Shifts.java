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
final class Shifts {
  private final Population population;
  private final Map<String, Map<Shift, BitSet>> byMethod = new LinkedHashMap<>();
  private final BitSet entering = new BitSet();
  private boolean complete = true;

  /** Looks at the known people {@code among}, and with {@code strangers} at everyone else too. */
  Shifts(
      Population population, Scene scene, List<String> methods, BitSet among, boolean strangers) {
    this.population = population;
    Worlds worlds = new Worlds(scene, Worlds.Facts.NONE);
    List<BitSet> cells = population.cells(scene, among);
    Map<String, Map<Shift, BitSet>> byStandIn = new HashMap<>();
    for (String method : methods) {
      byMethod.put(
          method,
          byStandIn.computeIfAbsent(
              scene.standIn(method),
              standIn -> {
                Map<Shift, BitSet> shifts = new LinkedHashMap<>();
                if (strangers) {
                  addStrangers(scene, subject -> worlds.outcome(subject, standIn).shifts(), shifts);
                }
                for (BitSet cell : cells) {
                  Worlds.Outcome outcome =
                      worlds.outcome(population.get(cell.nextSetBit(0)), standIn);
                  outcome.shifts().forEach(shift -> at(shifts, shift).or(cell));
                  if (outcome.canEnter()) {
                    entering.or(cell);
                  }
                }
                return shifts;
              }));
    }
  }

  /**
   * The anonymous, anyone signed in, each name in the rules, and those combinations of names that
   * fare otherwise than their parts.
   */
  private void addStrangers(
      Scene scene, Function<Subject, List<Shift>> decide, Map<Shift, BitSet> shifts) {
    for (int number : List.of(Population.ANONYMOUS, Population.SIGNED_IN)) {
      decide.apply(population.get(number)).forEach(shift -> at(shifts, shift).set(number));
    }
    Set<Subject.Name> names =
        scene.parts().flatMap(part -> part.names().stream()).collect(ImmutableSet.toImmutableSet());
    for (Subject.Name name : names) {
      int number = population.numberOf(Set.of(name));
      decide.apply(population.get(number)).forEach(shift -> at(shifts, shift).set(number));
    }
    Combinations combinations = Combinations.of(scene);
    complete &= combinations.complete();
    combinations.sets().forEach(some -> addIfNews(Subject.having(some), decide, shifts));
  }

  private void addIfNews(
      Subject subject, Function<Subject, List<Shift>> decide, Map<Shift, BitSet> shifts) {
    boolean gainIsTold = coversAPartOf(moving(shifts, true), subject);
    boolean lossIsTold = coversAPartOf(moving(shifts, false), subject);
    for (Shift shift : gainIsTold && lossIsTold ? List.<Shift>of() : decide.apply(subject)) {
      if (!(shift.isGain() ? gainIsTold : lossIsTold)) {
        at(shifts, shift).set(population.numberOf(subject.names()));
      }
    }
  }

  /** Whether a set has a stranger with only some of this one's names, or none. */
  boolean coversAPartOf(BitSet numbers, Subject stranger) {
    for (int number = numbers.nextSetBit(Population.SIGNED_IN); number >= 0; ) {
      Subject other = population.get(number);
      if (!other.isKnown() && stranger.names().containsAll(other.names())) {
        return true;
      }
      number = numbers.nextSetBit(Math.max(number + 1, population.people().length()));
    }
    return false;
  }

  private static BitSet at(Map<Shift, BitSet> shifts, Shift shift) {
    return shifts.computeIfAbsent(shift, unused -> new BitSet());
  }

  private static BitSet moving(Map<Shift, BitSet> shifts, boolean gain) {
    BitSet all = new BitSet();
    shifts.forEach(
        (shift, numbers) -> {
          if (shift.isGain() == gain) {
            all.or(numbers);
          }
        });
    return all;
  }

  /** All who gain, or lose, with a method. */
  BitSet moving(String method, boolean gain) {
    return moving(of(method), gain);
  }

  Map<Shift, BitSet> of(String method) {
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
