package dev.gatehouse.policy.role;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import dev.gatehouse.policy.condition.Bindings;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.condition.Truth;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Request;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** All role definitions. */
public final class Roles {
  private final ImmutableMap<String, Role> byName;

  /**
   * The part of a person's roles that can be cached.
   *
   * @param settled what depends on the person alone
   * @param open roles to evaluate for each request: their condition reads the request, or failed
   */
  public record Standing(HeldRoles settled, List<Role> open) {}

  /** Takes roles whose {@code includes} name only each other. */
  public Roles(Collection<Role> roles) {
    this.byName = Maps.uniqueIndex(roles, Role::name);
  }

  public Standing standing(Person person, Request request) {
    Set<String> held = new TreeSet<>();
    List<Role> open = new ArrayList<>();
    for (Role role : byName.values()) {
      if (role.isOpenTo(person)) {
        Condition when = role.when();
        Truth truth =
            when == null || when.isPersonal() ? condition(role, person, request) : Truth.UNKNOWN;
        if (truth == Truth.TRUE) {
          add(role, held);
        } else if (truth == Truth.UNKNOWN) {
          open.add(role);
        }
      }
    }
    return new Standing(new HeldRoles(ImmutableSet.copyOf(held), Set.of()), List.copyOf(open));
  }

  public HeldRoles held(Standing standing, Person person, Request request) {
    if (standing.open().isEmpty()) {
      return standing.settled();
    }
    Set<String> certain = new TreeSet<>(standing.settled().certain());
    Set<String> uncertain = new TreeSet<>();
    for (Role role : standing.open()) {
      Truth truth = condition(role, person, request);
      if (truth != Truth.FALSE) {
        add(role, truth == Truth.TRUE ? certain : uncertain);
      }
    }
    uncertain.removeAll(certain);
    return new HeldRoles(ImmutableSet.copyOf(certain), ImmutableSet.copyOf(uncertain));
  }

  private static Truth condition(Role role, Person person, Request request) {
    Condition when = role.when();
    return when == null
        ? Truth.TRUE
        : when.evaluate(new Bindings(person, Set.of(), request, "", Map.of()));
  }

  /** Adds a role and all that it includes, however indirectly. */
  private void add(Role role, Set<String> held) {
    Deque<Role> pending = new ArrayDeque<>(List.of(role));
    while (!pending.isEmpty()) {
      Role next = pending.pop();
      if (held.add(next.name())) {
        next.includes().forEach(name -> pending.push(requireNonNull(byName.get(name))));
      }
    }
  }
}
