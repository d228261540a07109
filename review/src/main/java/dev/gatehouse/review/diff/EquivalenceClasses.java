package dev.gatehouse.review.diff;

import com.google.common.net.InetAddresses;
import dev.gatehouse.policy.condition.Bindings;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.facts.Logins;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Proof;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.facts.Truth;
import dev.gatehouse.policy.role.Role;
import dev.gatehouse.review.outcome.ApplicationVersion;
import dev.gatehouse.review.outcome.KnownFacts;
import dev.gatehouse.review.outcome.PathClass;
import dev.gatehouse.review.outcome.Subject;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Divides the known people into classes that the rules of a {@link PathClass} cannot tell apart, so
 * that one decision serves a whole class. It decides nothing itself.
 *
 * <p>Each name and condition in the rules gives a divider: the set of those whom it fits. Two
 * people are in one class if no divider has only one of them.
 */
final class EquivalenceClasses {
  /** So few are decided one by one. */
  private static final int FEW = 4;

  private final IntFunction<Subject> subjects;
  private final BitSet people;
  private final BitSet changed;
  private final Map<List<Object>, BitSet> members = new HashMap<>();
  private final Map<List<Object>, List<BitSet>> dividers = new HashMap<>();
  private final Map<List<Object>, Collection<List<Integer>>> alike = new HashMap<>();

  /** {@code changed} are those of {@code people} whom the two policies describe differently. */
  EquivalenceClasses(IntFunction<Subject> subjects, BitSet people, BitSet changed) {
    this.subjects = subjects;
    this.people = people;
    this.changed = changed;
    people.stream()
        .forEach(
            number -> {
              index(false, subjects.apply(number).before(), number);
              index(true, subjects.apply(number).after(), number);
            });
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

  List<BitSet> divide(PathClass pathClass, BitSet among) {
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
    List<BitSet> classes = List.of(among);
    for (PathClass.RuleSet ruleSet : pathClass.ruleSets()) {
      ApplicationVersion version = ruleSet.version();
      classes = split(classes, members(List.of(version.isNew())));
      for (ApplicationVersion.Part part : ruleSet.parts()) {
        for (BitSet divider : dividers(pathClass, version, part, request)) {
          classes = split(classes, divider);
        }
        // Its result depends on roles, which are known only within a scenario; so its other
        // inputs must be equal.
        for (Condition condition :
            part.subcomponent().conditions().stream().filter(Condition::readsRoles).toList()) {
          classes =
              classes.stream()
                  .flatMap(
                      one ->
                          grouped(one, number -> inputs(condition, number, version, request))
                              .stream())
                  .map(EquivalenceClasses::of)
                  .toList();
        }
      }
    }
    return classes;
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
                          (person, under) ->
                              under.sentToDecisionPoint(person, Set.of(), request)))));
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
    if (condition.readsRoles() || !KnownFacts.NONE.settle(condition, true)) {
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
          results.get(
              condition.evaluate(bindings(subjects.apply(same.get(0)).under(version), request)));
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
                    pathClass.ruleSets().stream()
                            .map(
                                ruleSet ->
                                    Optional.ofNullable(
                                            subjects.apply(number).under(ruleSet.version()))
                                        .map(person -> view.apply(person, ruleSet.version())))
                            .distinct()
                            .count()
                        > 1)
            .boxed()
            .toList());
  }

  private Object inputs(
      Condition condition, int number, ApplicationVersion version, Request request) {
    return condition.inputs(bindings(subjects.apply(number).under(version), request));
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

  private static List<BitSet> split(List<BitSet> classes, BitSet divider) {
    List<BitSet> smaller = new ArrayList<>(classes.size() + 2);
    for (BitSet one : classes) {
      if (!one.intersects(divider)) {
        smaller.add(one);
        continue;
      }
      BitSet inside = (BitSet) one.clone();
      BitSet outside = (BitSet) one.clone();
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
