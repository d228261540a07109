package dev.gatehouse.config;

import com.google.common.collect.Sets;
import com.google.common.net.InetAddresses;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.policy.condition.Bindings;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Proof;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.facts.Truth;
import dev.gatehouse.policy.path.Target;
import dev.gatehouse.policy.role.Role;
import java.time.Instant;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What keeps people out under one configuration. Losing one of these is gaining access. */
public final class DenyingFacts {
  private static final Request ANY =
      new Request(
          "GET", Target.root(), Map::of, InetAddresses.forString("::"), Instant.EPOCH, Proof.NONE);

  private final Set<String> groups = new HashSet<>();
  private final Set<Condition> conditions = new HashSet<>();

  public DenyingFacts(Settings settings) {
    Set<String> roles = new HashSet<>();
    for (Application application : settings.applications()) {
      for (Subcomponent subcomponent : application.rules().subcomponents()) {
        for (Grant deny : subcomponent.deny()) {
          groups.addAll(deny.who().groups());
          roles.addAll(deny.who().roles());
          add(deny.when());
        }
        subcomponent.conditions().forEach(this::addNegated);
      }
    }
    settings.roles().all().stream()
        .map(Role::when)
        .filter(Objects::nonNull)
        .forEach(this::addNegated);
    for (Role role :
        roles.stream().flatMap(name -> settings.roles().giving(name).stream()).toList()) {
      groups.addAll(role.groups());
      add(role.when());
    }
  }

  private void add(@Nullable Condition when) {
    if (when != null) {
      groups.addAll(when.namedGroups());
      if (when.isPersonal() && !when.readsRoles()) {
        conditions.add(when);
      }
    }
  }

  /** An allow can keep a group out too, as {@code !('contractors' in user.groups)} does. */
  private void addNegated(Condition when) {
    if (when.source().contains("!")) {
      groups.addAll(when.namedGroups());
    }
  }

  /** The groups that a deny names: itself, through a role, or in a condition. */
  public Set<String> groups() {
    return groups;
  }

  /** Those that are on a person, in words. */
  public Set<String> on(Person person) {
    Set<String> found = new HashSet<>();
    Sets.intersection(person.groups(), groups).forEach(group -> found.add("the group " + group));
    conditions.stream()
        .filter(
            when -> when.evaluate(new Bindings(person, Set.of(), ANY, "", Map.of())) != Truth.FALSE)
        .forEach(when -> found.add("the condition " + when.source()));
    return found;
  }
}
