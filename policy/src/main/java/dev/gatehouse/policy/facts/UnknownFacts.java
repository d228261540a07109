package dev.gatehouse.policy.facts;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Sets;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * What could not be found out about a person. An unknown fact is not an empty one: a decision that
 * depends on it does not allow.
 *
 * @param causes why, by the name of the fact. A cause quotes no value of the person's.
 * @param possibleGroups groups that they may be in, as the parts of a text that may be a list
 */
public record UnknownFacts(Map<String, String> causes, Set<String> possibleGroups) {
  public static final UnknownFacts NONE = new UnknownFacts(Map.of(), Set.of());

  /** They may be in any group, beside those that are known. */
  public static final String GROUPS = "user.groups";

  public static final String ID = "user.id";
  public static final String EMAIL = "user.email";
  public static final String NAME = "user.name";
  public static final String POSITIONS = "user.positions";

  /** These two are followed by a name. */
  public static final String ATTRIBUTE = "user.attributes.";

  public static final String CLAIM = "user.claims.";

  public static UnknownFacts of(Map<String, String> causes) {
    return causes.isEmpty() ? NONE : new UnknownFacts(ImmutableMap.copyOf(causes), Set.of());
  }

  public boolean isEmpty() {
    return causes.isEmpty() && possibleGroups.isEmpty();
  }

  public boolean has(String fact) {
    return causes.containsKey(fact);
  }

  /** Whether an attribute or a claim is unknown whose name {@code named} accepts. */
  public boolean hasAny(String kind, Predicate<String> named) {
    for (String fact : causes.keySet()) {
      if (fact.startsWith(kind) && named.test(fact.substring(kind.length()))) {
        return true;
      }
    }
    return false;
  }

  /** Whether the person could be in one of these groups without that being known. */
  public boolean mayHide(Set<String> groups) {
    return !isEmpty()
        && !groups.isEmpty()
        && (has(GROUPS) || !Collections.disjoint(possibleGroups, groups));
  }

  public UnknownFacts and(UnknownFacts other) {
    if (isEmpty() || other.isEmpty()) {
      return isEmpty() ? other : this;
    }
    return new UnknownFacts(
        ImmutableMap.<String, String>builder()
            .putAll(causes)
            .putAll(other.causes)
            .buildKeepingLast(),
        Sets.union(possibleGroups, other.possibleGroups).immutableCopy());
  }

  /** For an admin. */
  public String why() {
    Set<String> all = new TreeSet<>(causes.values());
    if (!possibleGroups.isEmpty()) {
      all.add(
          "a group came as a text that may be a list, or under several names; have the provider send a JSON list of names");
    }
    return String.join("; ", all);
  }
}
