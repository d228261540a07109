package dev.gatehouse.policy.visibility;

import com.google.common.base.Preconditions;
import com.google.common.collect.Sets;
import com.google.common.primitives.Ints;
import dev.cel.runtime.CelFunctionBinding;
import dev.cel.runtime.CelFunctionResolver;
import dev.cel.runtime.CelLateFunctionBindings;
import dev.gatehouse.policy.condition.Expression;
import dev.gatehouse.policy.condition.ExpressionKind;
import dev.gatehouse.policy.facts.DirectoryView;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Truth;
import dev.gatehouse.policy.facts.UnknownFacts;
import dev.gatehouse.policy.path.LetterCase;
import dev.gatehouse.policy.role.HeldRoles;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one person may see of one type of record. */
public final class View {
  private final boolean hidesAll;
  private final List<VisibilityFilter> filters;
  private final List<Mask> masks;

  /** The fields of a record that any {@code rows} names. */
  private final Set<String> rowFields = new HashSet<>();

  /** Those that name no field, such as {@code !('secret' in record)}. */
  private final List<Expression> rowsWithoutFields = new ArrayList<>();

  private final Map<String, Object> user = new HashMap<>();
  private final CelFunctionResolver helpers;

  /** Their groups with those that they may be in; empty if there are none of those. */
  private final List<String> mostGroups;

  @SuppressWarnings("Immutable") // These bindings live only as long as the view.
  View(
      boolean hidesAll,
      List<VisibilityFilter> filters,
      @Nullable Person person,
      HeldRoles roles,
      DirectoryView directory) {
    this.hidesAll = hidesAll;
    this.filters = filters;
    this.masks = filters.stream().flatMap(filter -> filter.mask().stream()).toList();
    for (VisibilityFilter filter : filters) {
      Expression rows = filter.rows();
      if (rows != null) {
        Set<String> named = rows.fieldsOf("record");
        rowFields.addAll(named);
        if (named.isEmpty()) {
          rowsWithoutFields.add(rows);
        }
      }
    }
    if (person != null) {
      describe(person, roles);
    }
    Set<String> places = person == null ? Set.of() : placesOf(person);
    UnknownFacts unknown = person == null ? UnknownFacts.NONE : person.unknown();
    this.mostGroups =
        person == null || unknown.possibleGroups().isEmpty()
            ? List.of()
            : List.copyOf(Sets.union(person.groups(), unknown.possibleGroups()));
    boolean placesUnknown =
        unknown.has(UnknownFacts.POSITIONS) || unknown.has(UnknownFacts.ATTRIBUTE + "location");
    this.helpers =
        CelLateFunctionBindings.from(
            CelFunctionBinding.from(
                ExpressionKind.IN_MY_LOCATION,
                Object.class,
                value ->
                    known(
                        texts(value)
                                .anyMatch(
                                    name ->
                                        !Collections.disjoint(places, directory.atOrAbove(name)))
                            ? Truth.TRUE
                            : placesUnknown ? Truth.UNKNOWN : Truth.FALSE)),
            CelFunctionBinding.from(
                ExpressionKind.SHARES_GROUP,
                Object.class,
                value -> {
                  Set<String> groups = texts(value).collect(Collectors.toSet());
                  return person != null && known(person.isInAnyOf(groups));
                }));
  }

  /** What is not wholly known is left out, so that an expression that depends on it fails. */
  private void describe(Person person, HeldRoles roles) {
    user.putAll(
        Map.of(
            "user.id", person.id(),
            "user.kind", person.isClient() ? "client" : "person",
            "user.login", person.login(),
            "user.email", person.email(),
            "user.name", person.name(),
            "user.groups", List.copyOf(person.groups()),
            "user.roles", List.copyOf(roles.certain()),
            "user.attributes", person.attributes(),
            "user.claims", person.claims()));
    UnknownFacts unknown = person.unknown();
    user.keySet().removeIf(name -> unknown.has(name) || unknown.hasAny(name + ".", any -> true));
    if (!unknown.isEmpty() && !roles.uncertain().isEmpty()) {
      user.remove("user.roles");
    }
  }

  private static boolean known(Truth truth) {
    Preconditions.checkState(truth != Truth.UNKNOWN, "an unknown fact");
    return truth == Truth.TRUE;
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
    return !hidesAll && filters.stream().allMatch(filter -> holds(filter.rows(), record));
  }

  private boolean holds(@Nullable Expression rows, Map<String, ?> record) {
    if (rows == null) {
      return true;
    }
    Map<String, Object> variables = new HashMap<>(user);
    variables.put("record", record);
    boolean holds = Boolean.TRUE.equals(rows.evaluate(variables, helpers));
    if (holds && !mostGroups.isEmpty()) {
      variables.replace("user.groups", mostGroups);
      return Boolean.TRUE.equals(rows.evaluate(variables, helpers));
    }
    return holds;
  }

  /** Whether there can be a record that is not shown. */
  public boolean canHide() {
    return hidesWithoutFields() || !rowFields.isEmpty();
  }

  /** Whether every record is shown, and without a mask. */
  public boolean showsAll() {
    return !canHide() && masks.isEmpty();
  }

  private boolean hidesWithoutFields() {
    return hidesAll || !rowsWithoutFields.isEmpty();
  }

  /** Whether an object has a field by which records are hidden. */
  public boolean takesForRecord(Set<?> fields) {
    return rowFields.stream().anyMatch(fields::contains);
  }

  /**
   * Whether to leave out an object that may or may not be a record. Unlike a record, it can lack
   * all the fields that {@code rows} names.
   *
   * @param fields its names, those of nulls too
   */
  public boolean hidesObject(Set<?> fields, Supplier<Map<String, ?>> object) {
    return takesForRecord(fields)
        ? !shows(object.get())
        : hidesAll || !rowsWithoutFields.stream().allMatch(rows -> holds(rows, object.get()));
  }

  /** Whether free text names a field that is masked, or by which records are hidden. */
  public boolean mayBeGivenAwayBy(String text) {
    String folded = LetterCase.fold(text);
    return hidesWithoutFields()
        || Stream.concat(rowFields.stream(), masks.stream().flatMap(mask -> mask.path().stream()))
            .filter(name -> Ints.tryParse(name) == null)
            .anyMatch(name -> folded.contains(LetterCase.fold(name)));
  }

  /** The masks at the top of a record with these fields. */
  public Masks masksOf(Set<String> fields) {
    return Masks.ofRecord(masks, fields);
  }

  /** The masks at the top of a document, for all of it but its records. */
  public Masks masksOutsideRecords() {
    return Masks.outsideRecords(masks);
  }

  /** A copy with the masks in place. A field that is not there stays away. */
  public Map<String, Object> masked(Map<String, ?> record) {
    return masksOf(record.keySet()).applyTo(record);
  }
}
