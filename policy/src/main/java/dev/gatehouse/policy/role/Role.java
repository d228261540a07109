package dev.gatehouse.policy.role;

import dev.gatehouse.policy.condition.Bindings;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.condition.ConditionEvaluator;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.facts.Truth;
import java.util.List;
import java.util.Map;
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

  /** Whether the person holds it by this definition, and not just through another role. */
  public Truth isHeldBy(Person person, Request request, ConditionEvaluator evaluator) {
    Truth member = membership(person);
    return member == Truth.FALSE || when == null
        ? member
        : member.and(
            evaluator.evaluate(when, new Bindings(person, Set.of(), request, "", Map.of())));
  }

  public boolean isOpenTo(Person person) {
    return membership(person) != Truth.FALSE;
  }

  private Truth membership(Person person) {
    if (users.isEmpty() && groups.isEmpty()) {
      return Truth.of(when != null);
    }
    return person.isAmong(users) ? Truth.TRUE : person.isInAnyOf(groups);
  }
}
