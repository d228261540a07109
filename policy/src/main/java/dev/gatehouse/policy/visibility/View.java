package dev.gatehouse.policy.visibility;

import com.google.common.primitives.Ints;
import dev.cel.runtime.CelFunctionBinding;
import dev.cel.runtime.CelFunctionResolver;
import dev.cel.runtime.CelLateFunctionBindings;
import dev.gatehouse.policy.condition.Dialect;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Roster;
import dev.gatehouse.policy.path.LetterCase;
import dev.gatehouse.policy.role.HeldRoles;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One person's sight of one type of record. */
public final class View {
  private final boolean blind;
  private final List<VisibilityFilter> filters;
  private final Map<String, Object> user = new HashMap<>();
  private final CelFunctionResolver helpers;

  @SuppressWarnings("Immutable") // These bindings live only as long as the view.
  View(
      boolean blind,
      List<VisibilityFilter> filters,
      @Nullable Person person,
      HeldRoles roles,
      Roster roster) {
    this.blind = blind;
    this.filters = filters;
    if (person != null) {
      user.putAll(
          Map.of(
              "user.login",
              person.login(),
              "user.email",
              person.email(),
              "user.name",
              person.name(),
              "user.groups",
              List.copyOf(person.groups()),
              "user.roles",
              List.copyOf(roles.certain()),
              "user.attributes",
              person.attributes(),
              "user.claims",
              person.claims()));
    }
    Set<String> places = person == null ? Set.of() : placesOf(person);
    Set<String> groups = person == null ? Set.of() : person.groups();
    this.helpers =
        CelLateFunctionBindings.from(
            CelFunctionBinding.from(
                Dialect.IN_MY_LOCATION,
                Object.class,
                value ->
                    texts(value)
                        .anyMatch(name -> !Collections.disjoint(places, roster.atOrAbove(name)))),
            CelFunctionBinding.from(
                Dialect.SHARES_GROUP,
                Object.class,
                value -> texts(value).anyMatch(groups::contains)));
  }

  /** Those of their positions or, with none, their attribute {@code location}. */
  private static Set<String> placesOf(Person person) {
    Stream<String> names =
        person.positions().isEmpty()
            ? texts(person.attributes().getOrDefault("location", List.of()))
            : person.positions().stream()
                .flatMap(position -> position.location().stream().limit(1));
    return names.filter(name -> !name.isEmpty()).map(LetterCase::fold).collect(Collectors.toSet());
  }

  /** A value of another type makes the expression fail. */
  private static Stream<String> texts(Object value) {
    return value instanceof Collection<?> list
        ? list.stream().map(String.class::cast)
        : Stream.of((String) value);
  }

  /** A record for which an expression fails is not shown. */
  public boolean shows(Map<String, ?> record) {
    Map<String, Object> variables = new HashMap<>(user);
    variables.put("record", record);
    return !blind
        && filters.stream()
            .map(VisibilityFilter::rows)
            .allMatch(
                rows -> rows == null || Boolean.TRUE.equals(rows.evaluate(variables, helpers)));
  }

  /** A copy with the masks in place. A field that is not there stays away. */
  public Map<String, Object> masked(Map<String, ?> record) {
    Map<String, Object> result = new LinkedHashMap<>(record);
    for (VisibilityFilter filter : filters) {
      filter
          .mask()
          .forEach(
              (path, text) ->
                  result.computeIfPresent(
                      path.get(0),
                      (name, value) -> masked(value, path.subList(1, path.size()), text)));
    }
    return result;
  }

  /** At a list, a number picks one item, and a name goes on in each. */
  private static Object masked(Object value, List<String> path, String text) {
    if (path.isEmpty()) {
      return text;
    }
    if (value instanceof List<?> items) {
      Integer picked = Ints.tryParse(path.get(0));
      return IntStream.range(0, items.size())
          .mapToObj(
              i ->
                  picked == null
                      ? masked(items.get(i), path, text)
                      : picked == i
                          ? masked(items.get(i), path.subList(1, path.size()), text)
                          : (Object) items.get(i))
          .toList();
    }
    if (value instanceof Map<?, ?> fields) {
      Map<Object, Object> copy = new LinkedHashMap<>(fields);
      copy.computeIfPresent(
          path.get(0), (name, inner) -> masked(inner, path.subList(1, path.size()), text));
      return copy;
    }
    return value;
  }
}
