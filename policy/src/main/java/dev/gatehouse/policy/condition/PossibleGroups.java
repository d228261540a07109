package dev.gatehouse.policy.condition;

import com.google.common.collect.Sets;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Truth;
import dev.gatehouse.policy.facts.UnknownFacts;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The groups to try a condition with, where a person's are not all known. */
final class PossibleGroups {
  private static final int MOST_COMBINED = 4;

  private PossibleGroups() {}

  /**
   * The person in each way in which their groups could turn out, if those are few.
   *
   * @param groups those that the condition asks about; null if it could be any
   */
  static List<Person> of(Person person, @Nullable Set<String> groups) {
    UnknownFacts unknown = person.unknown();
    if (groups == null && unknown.has(UnknownFacts.GROUPS)) {
      return List.of(person);
    }
    Set<String> open =
        groups == null
            ? unknown.possibleGroups()
            : Sets.filter(groups, group -> person.isInAnyOf(Set.of(group)) == Truth.UNKNOWN);
    if (open.size() > MOST_COMBINED && groups != null) {
      return List.of(
          person.withUnknown(unknown.and(UnknownFacts.of(Map.of(UnknownFacts.GROUPS, "")))));
    }
    // A condition that goes through the list asks whether any or all fit, which the two extremes
    // settle.
    return (open.size() > MOST_COMBINED
            ? Stream.of(Set.<String>of(), open)
            : Sets.powerSet(open).stream())
        .map(more -> person.inGroups(Sets.union(person.groups(), more)))
        .toList();
  }
}
