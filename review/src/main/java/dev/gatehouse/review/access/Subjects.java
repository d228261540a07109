package dev.gatehouse.review.access;

import com.google.common.net.InetAddresses;
import dev.gatehouse.policy.condition.Bindings;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.condition.ConditionEvaluator;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.facts.Logins;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Proof;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.facts.Truth;
import dev.gatehouse.policy.role.Role;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The subjects of a comparison, numbered so that a set of them is a {@link BitSet}. It divides the
 * known people into cells that a scene's rules cannot tell apart, so that one decision serves a
 * whole cell. It decides nothing itself.
 */
final class Subjects {
  static final int ANONYMOUS = 0;
  static final int SIGNED_IN = 1;

  /** So few are decided one by one. */
  private static final int FEW = 4;

  private final List<Subject> subjects =
      new ArrayList<>(List.of(Subject.ANONYMOUS, Subject.SIGNED_IN));
  private final Map<Set<Subject.Name>, Integer> numbers = new HashMap<>();
  private final BitSet people = new BitSet();
  private final BitSet changed = new BitSet();
  private final Map<List<Object>, BitSet> members = new HashMap<>();
  private final Map<List<Object>, List<BitSet>> dividers = new HashMap<>();
  private final Map<List<Object>, Collection<List<Integer>>> alike = new HashMap<>();

  Subjects(List<Subject> known) {
    for (Subject subject : known) {
      int number = subjects.size();
      subjects.add(subject);
      people.set(number);
      changed.set(number, !Objects.equals(described(subject.before()), described(subject.after())));
      index(false, subject.before(), number);
      index(true, subject.after(), number);
    }
  }

  private void index(boolean isNew, @Nullable Person person, int number) {
    if (person != null) {
      members(List.of(isNew)).set(number);
      members(List.of(isNew, Subject.Kind.USER, Logins.composed(person.login()))).set(number);
      person
          .groups()
          .forEach(group -> members(List.of(isNew, Subject.Kind.GROUP, group)).set(number));
    }
  }

  private BitSet members(List<Object> key) {
    return members.computeIfAbsent(key, unused -> new BitSet());
  }

  private static @Nullable Object described(@Nullable Person person) {
    return person == null
        ? null
        : List.of(
            person.id(),
            person.login(),
            person.name(),
            person.email(),
            person.groups(),
            person.attributes(),
            person.positions());
  }

  /**
   * All that a decision point is told of a person. A role with an open condition is named by that
   * condition.
   */
  static Object allAbout(
      Person person, Set<String> givenRoles, ApplicationVersion version, Request request) {
    Set<String> open = new TreeSet<>();
    ConditionEvaluator evaluator =
        (condition, bindings) -> {
          if (PossibleOutcomes.Facts.NONE.settle(condition, !person.login().isEmpty())) {
            return condition.evaluate(bindings);
          }
          open.add(condition.source());
          return Truth.UNKNOWN;
        };
    return Arrays.asList(
        described(person),
        version.roles().held(givenRoles, version.roles().all(), person, request, evaluator),
        open);
  }

  Subject get(int number) {
    return subjects.get(number);
  }

  int numberOf(Set<Subject.Name> names) {
    return numbers.computeIfAbsent(
        names,
        unused -> {
          subjects.add(Subject.having(names));
          return subjects.size() - 1;
        });
  }

  /** The known people. The caller must not change it. */
  BitSet people() {
    return people;
  }

  /** Those whom the two policies describe differently. The caller must not change it. */
  BitSet changed() {
    return changed;
  }

  List<BitSet> cells(PathClass pathClass, BitSet among) {
    if (among.cardinality() <= FEW) {
      return among.stream().mapToObj(number -> of(List.of(number))).toList();
    }
    Request request =
        new Request(
            "GET",
            pathClass.target(),
            Map::of,
            InetAddresses.forString("0.0.0.0"),
            Instant.EPOCH,
            Proof.NONE);
    List<BitSet> cells = List.of(among);
    for (PathClass.Half half : pathClass.halves()) {
      ApplicationVersion version = half.version();
      cells = split(cells, members(List.of(version.isNew())));
      for (ApplicationVersion.Part part : half.parts()) {
        for (BitSet divider : dividers(pathClass, version, part, request)) {
          cells = split(cells, divider);
        }
        // Its result depends on roles, which are known only within a world; so its other inputs
        // must be equal.
        for (Condition condition :
            part.subcomponent().conditions().stream().filter(Condition::readsRoles).toList()) {
          cells =
              cells.stream()
                  .flatMap(
                      cell ->
                          grouped(cell, number -> inputs(condition, number, version, request))
                              .stream())
                  .map(Subjects::of)
                  .toList();
        }
      }
    }
    return cells;
  }

  private List<BitSet> dividers(
      PathClass pathClass,
      ApplicationVersion version,
      ApplicationVersion.Part part,
      Request request) {
    List<Object> key = List.of(version.isNew(), part.definition());
    List<BitSet> found = dividers.get(key);
    if (found != null) {
      return found;
    }
    List<BitSet> all = new ArrayList<>();
    for (Grant grant : part.subcomponent().grants()) {
      all.add(named(version, grant.who().users(), grant.who().groups()));
      all.addAll(dividers(grant.when(), pathClass, version, request));
    }
    for (Role role : part.roles()) {
      all.add(named(version, role.users(), role.groups()));
      all.addAll(dividers(role.when(), pathClass, version, request));
    }
    if (!part.subcomponent().pointChecks().isEmpty()) {
      all.addAll(
          remembered(
              List.of("decision points"),
              () ->
                  List.of(
                      differing(
                          pathClass,
                          people,
                          (person, under) -> allAbout(person, Set.of(), under, request)))));
    }
    all.removeIf(BitSet::isEmpty);
    dividers.put(key, all);
    return all;
  }

  private List<BitSet> dividers(
      @Nullable Condition condition,
      PathClass pathClass,
      ApplicationVersion version,
      Request request) {
    if (condition == null) {
      return List.of();
    }
    if (condition.readsRoles() || !PossibleOutcomes.Facts.NONE.settle(condition, true)) {
      return remembered(
          List.of(condition.inputKind()),
          () ->
              List.of(
                  differing(
                      pathClass,
                      changed,
                      (person, under) -> condition.inputs(bindings(person, request)))));
    }
    return remembered(
        List.of(version.isNew(), condition.source()), () -> byResult(condition, version, request));
  }

  private List<BitSet> remembered(List<Object> key, Supplier<List<BitSet>> work) {
    return dividers.computeIfAbsent(key, unused -> work.get());
  }

  /**
   * Those for whom a condition is true, and those for whom it fails. It is evaluated once for all
   * with equal inputs.
   */
  private List<BitSet> byResult(Condition condition, ApplicationVersion version, Request request) {
    Map<Truth, BitSet> results = Map.of(Truth.TRUE, new BitSet(), Truth.UNKNOWN, new BitSet());
    for (List<Integer> same :
        alike.computeIfAbsent(
            List.of(version.isNew(), condition.inputKind()),
            unused ->
                grouped(
                    members(List.of(version.isNew())),
                    number -> inputs(condition, number, version, request)))) {
      BitSet result =
          results.get(condition.evaluate(bindings(get(same.get(0)).under(version), request)));
      if (result != null) {
        same.forEach(result::set);
      }
    }
    return List.copyOf(results.values());
  }

  /** Those of whom {@code view} shows something else under the new policy. */
  private BitSet differing(
      PathClass pathClass, BitSet among, BiFunction<Person, ApplicationVersion, Object> view) {
    return of(
        among.stream()
            .filter(
                number ->
                    pathClass.halves().stream()
                            .map(
                                half ->
                                    Optional.ofNullable(get(number).under(half.version()))
                                        .map(person -> view.apply(person, half.version())))
                            .distinct()
                            .count()
                        > 1)
            .boxed()
            .toList());
  }

  private Object inputs(
      Condition condition, int number, ApplicationVersion version, Request request) {
    return condition.inputs(bindings(get(number).under(version), request));
  }

  private static Bindings bindings(@Nullable Person person, Request request) {
    return new Bindings(person, Set.of(), request, "", Map.of());
  }

  private BitSet named(ApplicationVersion version, Set<String> users, Set<String> groups) {
    BitSet named = new BitSet();
    users.forEach(login -> named.or(members(List.of(version.isNew(), Subject.Kind.USER, login))));
    groups.forEach(group -> named.or(members(List.of(version.isNew(), Subject.Kind.GROUP, group))));
    return named;
  }

  private static Collection<List<Integer>> grouped(BitSet among, Function<Integer, Object> key) {
    return among.stream().boxed().collect(Collectors.groupingBy(key)).values();
  }

  private static BitSet of(List<Integer> numbers) {
    BitSet set = new BitSet();
    numbers.forEach(set::set);
    return set;
  }

  private static List<BitSet> split(List<BitSet> cells, BitSet divider) {
    List<BitSet> smaller = new ArrayList<>(cells.size() + 2);
    for (BitSet cell : cells) {
      if (!cell.intersects(divider)) {
        smaller.add(cell);
        continue;
      }
      BitSet inside = (BitSet) cell.clone();
      BitSet outside = (BitSet) cell.clone();
      inside.and(divider);
      outside.andNot(divider);
      smaller.add(inside);
      if (!outside.isEmpty()) {
        smaller.add(outside);
      }
    }
    return smaller;
  }
}
