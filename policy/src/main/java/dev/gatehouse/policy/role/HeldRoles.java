package dev.gatehouse.policy.role;

import dev.gatehouse.policy.facts.Truth;
import java.util.Collections;
import java.util.Set;

/**
 * A person's roles for one request.
 *
 * @param certain the roles that they hold, sorted by name
 * @param uncertain roles whose condition failed, or whose groups are unknown: these never allow,
 *     and always deny
 */
public record HeldRoles(Set<String> certain, Set<String> uncertain) {
  public static final HeldRoles NONE = new HeldRoles(Set.of(), Set.of());

  public Truth includeAnyOf(Set<String> roles) {
    if (!Collections.disjoint(certain, roles)) {
      return Truth.TRUE;
    }
    return Collections.disjoint(uncertain, roles) ? Truth.FALSE : Truth.UNKNOWN;
  }
}
