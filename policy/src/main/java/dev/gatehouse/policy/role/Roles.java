package dev.gatehouse.policy.role;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.condition.ConditionEvaluator;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.facts.Truth;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** All role definitions. */
public final class Roles {
  private final ImmutableMap<String, Role> byName;
  private final ListMultimap<String, Role> includers = ArrayListMultimap.create();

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
    roles.forEach(role -> role.includes().forEach(name -> includers.put(name, role)));
  }

  public Standing standing(Person person, Request request) {
    Set<String> held = new TreeSet<>();
    List<Role> open = new ArrayList<>();
    for (Role role : byName.values()) {
      if (role.isOpenTo(person)) {
        Condition when = role.when();
        Truth truth =
            when == null || when.isPersonal()
                ? role.isHeldBy(person, request, Condition::evaluate)
                : Truth.UNKNOWN;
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
    return held(
        standing.settled().certain(), standing.open(), person, request, Condition::evaluate);
  }

  /**
   * The roles that are {@code given}, those of {@code candidates} that the person holds, and all
   * that these include.
   */
  public HeldRoles held(
      Set<String> given,
      Collection<Role> candidates,
      Person person,
      Request request,
      ConditionEvaluator evaluator) {
    Set<String> certain = new TreeSet<>();
    Set<String> uncertain = new TreeSet<>();
    for (String name : given) {
      Role role = byName.get(name);
      if (role != null) {
        add(role, certain);
      }
    }
    for (Role role : candidates) {
      Truth truth = role.isHeldBy(person, request, evaluator);
      if (truth != Truth.FALSE) {
        add(role, truth == Truth.TRUE ? certain : uncertain);
      }
    }
    uncertain.removeAll(certain);
    return new HeldRoles(ImmutableSet.copyOf(certain), ImmutableSet.copyOf(uncertain));
  }

  /** In the order of the file. */
  public Collection<Role> all() {
    return byName.values();
  }

  /** The roles that give this one: itself, and those that include it, however indirectly. */
  public List<Role> giving(String name) {
    Set<Role> found = new LinkedHashSet<>();
    Deque<Role> pending = new ArrayDeque<>(Stream.ofNullable(byName.get(name)).toList());
    while (!pending.isEmpty()) {
      Role next = pending.pop();
      if (found.add(next)) {
        pending.addAll(includers.get(next.name()));
      }
    }
    return List.copyOf(found);
  }

  /** Adds a role and all that it includes, however indirectly. */
  private void add(Role role, Set<String> held) {
    if (role.includes().isEmpty()) {
      held.add(role.name());
      return;
    }
    Deque<Role> pending = new ArrayDeque<>(List.of(role));
    while (!pending.isEmpty()) {
      Role next = pending.pop();
      if (held.add(next.name())) {
        next.includes().forEach(name -> pending.push(requireNonNull(byName.get(name))));
      }
    }
  }
}
