package dev.gatehouse.policy.visibility;

import dev.gatehouse.policy.condition.Expression;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.facts.Logins;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Truth;
import dev.gatehouse.policy.role.HeldRoles;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One entry under {@code visibility}.
 *
 * @param rows null for all records
 */
public record VisibilityFilter(
    String name,
    String type,
    Grant.Who who,
    int priority,
    @Nullable Expression rows,
    List<Mask> mask) {
  /** Whether it is assigned to the person, who is null for the anonymous. */
  Truth fits(@Nullable Person person, HeldRoles roles) {
    if (person == null) {
      return Truth.of(who.anyone());
    }
    return who.namesNobody() || isDirect(person)
        ? Truth.TRUE
        : person.isInAnyOf(who.groups()).or(roles.includeAnyOf(who.roles()));
  }

  boolean isDirect(@Nullable Person person) {
    return person != null
        && who.users().stream().anyMatch(login -> Logins.same(login, person.login()));
  }
}
