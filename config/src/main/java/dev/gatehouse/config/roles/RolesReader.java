package dev.gatehouse.config.roles;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import dev.gatehouse.config.grants.KnownNames;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.role.Role;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads {@code roles}. */
public final class RolesReader {
  private static final int MAX_INCLUDE_DEPTH = 100;

  private final Map<String, Role> roles = new LinkedHashMap<>();
  private final Map<String, Value> includes = new HashMap<>();
  private final Set<String> visited = new HashSet<>();

  private RolesReader() {}

  public static List<Role> read(Map<String, Value> definitions, KnownNames names) {
    RolesReader reader = new RolesReader();
    definitions.forEach(
        (name, value) ->
            reader.add(name, value.section("role " + ErrorPhrases.quote(name)), names));
    reader.roles.keySet().forEach(name -> reader.findCycles(name, new ArrayList<>()));
    return List.copyOf(reader.roles.values());
  }

  private void add(String name, Section role, KnownNames names) {
    includes.put(name, role.get("includes"));
    roles.put(
        name,
        new Role(
            name,
            names.users(role.get("users")),
            names.groups(role.get("groups")),
            condition(role),
            List.copyOf(names.roles(role.get("includes"), role))));
  }

  private static @Nullable Condition condition(Section role) {
    Condition when = role.get("when").parse(Condition::forRole).orElse(null);
    Value businessRole = role.get("business-role");
    Value location = role.get("location");
    Value given = businessRole.isPresent() ? businessRole : location;
    if (!given.isPresent()) {
      return when;
    }
    if (role.get("users").isPresent() || role.get("groups").isPresent()) {
      given.keyError(
          "beside users or groups, this could mean \"and\" or \"or\"; make a role for each, and let one include the other");
    }
    return given
        .parse(
            unused ->
                Condition.forPosition(
                    businessRole.name().orElse(""), location.name().orElse(""), when))
        .orElse(null);
  }

  private void findCycles(String name, List<String> trail) {
    Role role = roles.get(name);
    if (trail.contains(name)) {
      String cycle =
          String.join(" -> ", trail.subList(trail.indexOf(name), trail.size())) + " -> " + name;
      requireNonNull(includes.get(Iterables.getLast(trail)))
          .error(
              "roles include each other in a cycle: " + cycle + "; remove one of these includes");
    } else if (trail.size() > MAX_INCLUDE_DEPTH) {
      requireNonNull(includes.get(trail.get(0)))
          .error("includes go more than " + MAX_INCLUDE_DEPTH + " roles deep; flatten them");
    } else if (role != null && visited.add(name)) {
      trail.add(name);
      role.includes().forEach(included -> findCycles(included, trail));
      trail.remove(trail.size() - 1);
    }
  }
}
