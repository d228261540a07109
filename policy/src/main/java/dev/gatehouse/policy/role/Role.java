package dev.gatehouse.policy.role;

import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.facts.Person;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A role's definition. A person holds it if they are among its users or groups and its condition
 * holds. With only a condition, that alone decides; with nothing, only {@code includes} gives it.
 */
public record Role(
    String name,
    Set<String> users,
    Set<String> groups,
    @Nullable Condition when,
    List<String> includes) {

  boolean isOpenTo(Person person) {
    if (users.isEmpty() && groups.isEmpty()) {
      return when != null;
    }
    return users.contains(person.login()) || !Collections.disjoint(groups, person.groups());
  }
}
