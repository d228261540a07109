package dev.gatehouse.review.access;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.MultimapBuilder;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Sets;
import com.google.common.hash.HashCode;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.match.PathPattern;
import dev.gatehouse.policy.path.Host;
import dev.gatehouse.policy.path.Target;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Compares one application under two policies.
 *
 * <p>Each region is looked at with the patterns that are found in its example, and then with each
 * other pattern that could be found in it. One at a time is enough, as all must allow. Only where
 * no exact or prefix matches does a new or removed pattern also need trying beside each other one,
 * since there the first pattern takes over from {@code unmatched}.
 */
final class ApplicationDiff {
  /** The subcomponents of both policies that have one pattern. */
  private record Found(
      PathPattern pattern,
      boolean caseSensitive,
      List<Subcomponent> before,
      List<Subcomponent> after) {}

  /** A change, but for its places and methods. */
  private record Row(
      Shift shift,
      BitSet subjects,
      List<String> matching,
      List<String> notMatching,
      List<String> limitedBy) {}

  private final String name;
  private final Side before;
  private final Side after;
  private final Population population;
  private final boolean strangers;
  private final List<String> methods;
  private final Map<String, Found> patterns = new TreeMap<>();
  private final List<Region> regions = new ArrayList<>();
  private final Map<String, SteadyPattern> steady = new HashMap<>();
  private final Map<Object, Shifts> results = new HashMap<>();
  private final Map<Map.Entry<Row, List<String>>, List<Change.Place>> places =
      new LinkedHashMap<>();

  /** Without {@code strangers}, only the known people are looked at. */
  ApplicationDiff(String name, Side before, Side after, Population population, boolean strangers) {
    this.name = name;
    this.before = before;
    this.after = after;
    this.population = population;
    this.strangers = strangers;
    Set<String> named = new LinkedHashSet<>(List.of("GET", "HEAD"));
    for (Side side : List.of(before, after)) {
      for (Subcomponent one : side.rules().subcomponents()) {
        one.grants().forEach(grant -> named.addAll(new TreeSet<>(grant.methods())));
        if (one.matcher() instanceof PathPattern pattern) {
          boolean caseSensitive = side.rules().caseSensitive();
          Found found =
              patterns.computeIfAbsent(
                  pattern.source() + "\0" + caseSensitive,
                  unused ->
                      new Found(pattern, caseSensitive, new ArrayList<>(), new ArrayList<>()));
          (side.isNew() ? found.after() : found.before()).add(one);
        }
      }
    }
    named.add(Scene.OTHER_METHOD);
    this.methods = List.copyOf(named);
  }

  List<Change> changes() {
    findSteadyPatterns();
    regions.addAll(Regions.of(before, after));
    regions.forEach(this::compare);
    return places.entrySet().stream()
        .map(entry -> change(entry.getKey().getKey(), entry.getKey().getValue(), entry.getValue()))
        .toList();
  }

  boolean isComplete() {
    return results.values().stream().allMatch(Shifts::isComplete);
  }

  private void compare(Region region) {
    boolean sameCase = before.rules().caseSensitive() == after.rules().caseSensitive();
    Set<String> always = new TreeSet<>();
    Set<String> maybe = new TreeSet<>();
    Set<String> usual = new TreeSet<>();
    patterns.forEach(
        (key, found) -> {
          Overlap overlap =
              sameCase ? Overlap.of(found.pattern(), region, found.caseSensitive()) : Overlap.MAYBE;
          if (overlap != Overlap.NEVER) {
            (overlap == Overlap.ALWAYS ? always : maybe).add(key);
            if (found.pattern().match(region.example().plain()) != PathPattern.Match.NO) {
              usual.add(key);
            }
          }
        });
    Shifts main = shifts(region, usual, null);
    boolean plain = isPlain(region);
    Map<Set<String>, Shifts> others = new LinkedHashMap<>();
    Map<String, SteadyPattern> steadyHere = new HashMap<>();
    for (Set<String> some : alternatives(region, maybe)) {
      Set<String> all = new TreeSet<>(Sets.union(always, some));
      Set<String> further = Sets.difference(all, usual);
      String key =
          plain && all.containsAll(usual) && further.size() == 1 ? further.iterator().next() : null;
      SteadyPattern pattern = key == null ? null : steady.get(key);
      if (key != null && pattern != null) {
        steadyHere.put(key, pattern);
        BitSet among = main.entering(pattern.moving());
        if (!among.isEmpty()) {
          others.put(all, shifts(region, all, among));
        }
      } else if (!all.equals(usual)) {
        others.put(all, shifts(region, all, null));
      }
    }
    report(region, always, usual, main, others, steadyHere);
  }

  private List<Set<String>> alternatives(Region region, Set<String> maybe) {
    Set<Set<String>> sets = new LinkedHashSet<>(List.of(Set.of()));
    maybe.forEach(key -> sets.add(Set.of(key)));
    if (region.before().isEmpty() || region.after().isEmpty()) {
      maybe.stream()
          .filter(key -> found(key).before().isEmpty() || found(key).after().isEmpty())
          .forEach(key -> maybe.forEach(other -> sets.add(ImmutableSet.of(key, other))));
    }
    return List.copyOf(sets);
  }

  /**
   * Whether a further pattern can do nothing here but hold back what the exact or prefix allows.
   */
  private boolean isPlain(Region region) {
    return !region.before().isEmpty()
        && !region.after().isEmpty()
        && Stream.of(before, after)
            .noneMatch(
                side ->
                    Regions.isPublic(
                        side, region.under(side), region.example().plain().extension()))
        && lackSecondFactor(region.before())
        && lackSecondFactor(region.after());
  }

  /**
   * A second factor is not asked where anyone may pass, so with one, subcomponents affect each
   * other.
   */
  private static boolean lackSecondFactor(List<Subcomponent> subcomponents) {
    return subcomponents.stream().noneMatch(Subcomponent::mfa);
  }

  private void findSteadyPatterns() {
    patterns.forEach(
        (key, found) -> {
          if (lackSecondFactor(found.after())
              && definitions(before, found.before()).equals(definitions(after, found.after()))) {
            steady.put(
                key,
                new SteadyPattern(
                    before.with(found.before()),
                    after.with(found.after()),
                    Target.root(),
                    population,
                    methods));
          }
        });
  }

  private static List<HashCode> definitions(Side side, List<Subcomponent> subcomponents) {
    return subcomponents.stream().map(one -> side.part(one).definition()).toList();
  }

  private Found found(String key) {
    return requireNonNull(patterns.get(key));
  }

  /** Looks at {@code only} these people; or, if that is null, at all who could be affected. */
  private Shifts shifts(Region region, Set<String> found, @Nullable BitSet only) {
    Scene scene =
        new Scene(
            half(before, region, found),
            half(after, region, found),
            new Target(new Host("", Host.NO_PORT), region.example(), null));
    if (only != null) {
      return new Shifts(population, scene, methods, only, false);
    }
    List<Object> definitions = scene.halves().stream().map(scene::definition).toList();
    boolean same = definitions.get(0).equals(definitions.get(1));
    return results.computeIfAbsent(
        definitions,
        unused ->
            new Shifts(
                population,
                scene,
                methods,
                same ? population.changed() : population.people(),
                strangers && !same));
  }

  private Scene.Half half(Side side, Region region, Set<String> found) {
    List<Subcomponent> matching =
        found.stream()
            .map(this::found)
            .flatMap(one -> (side.isNew() ? one.after() : one.before()).stream())
            .toList();
    return Scene.Half.of(
        side, Stream.concat(region.under(side).stream(), matching.stream()).toList(), matching);
  }

  /** The main scene's changes are told in full, and the others' only where they add to those. */
  private void report(
      Region region,
      Set<String> always,
      Set<String> usual,
      Shifts main,
      Map<Set<String>, Shifts> others,
      Map<String, SteadyPattern> steadyHere) {
    ListMultimap<Row, String> rows = MultimapBuilder.linkedHashKeys().arrayListValues().build();
    for (String method : methods) {
      main.of(method)
          .forEach(
              (shift, subjects) -> {
                // The example may have a pattern that the rest of the region lacks.
                BitSet everywhere = (BitSet) subjects.clone();
                everywhere.and(others.getOrDefault(always, main).moving(method, shift.isGain()));
                BitSet onlyThere = (BitSet) subjects.clone();
                onlyThere.andNot(everywhere);
                if (!everywhere.isEmpty()) {
                  rows.put(
                      new Row(
                          shift,
                          everywhere,
                          List.of(),
                          List.of(),
                          shift.isGain()
                              ? limiting(usual, others, steadyHere, method, everywhere)
                              : List.of()),
                      method);
                }
                if (!onlyThere.isEmpty()) {
                  rows.put(
                      new Row(
                          shift,
                          onlyThere,
                          sources(Sets.difference(usual, always)),
                          List.of(),
                          List.of()),
                      method);
                }
              });
      others.forEach(
          (found, scene) ->
              scene
                  .of(method)
                  .forEach(
                      (shift, subjects) -> {
                        BitSet told = main.moving(method, shift.isGain());
                        if (found.size() > 1) {
                          others.forEach(
                              (fewer, simpler) ->
                                  told.or(
                                      fewer.size() < found.size() && found.containsAll(fewer)
                                          ? simpler.moving(method, shift.isGain())
                                          : new BitSet()));
                        }
                        BitSet news = (BitSet) subjects.clone();
                        news.andNot(told);
                        news.stream()
                            .filter(
                                number ->
                                    !population.people().get(number)
                                        && number != Population.ANONYMOUS
                                        && main.coversAPartOf(told, population.get(number)))
                            .boxed()
                            .toList()
                            .forEach(news::clear);
                        if (!news.isEmpty()) {
                          rows.put(
                              new Row(
                                  shift,
                                  news,
                                  sources(Sets.difference(found, usual)),
                                  sources(Sets.difference(usual, found)),
                                  List.of()),
                              method);
                        }
                      }));
    }
    Change.Place place =
        new Change.Place(
            region.label(),
            rows.isEmpty() ? List.of() : region.exceptions(regions),
            region.example().raw(),
            winner(region.before()),
            winner(region.after()));
    Multimaps.asMap(rows)
        .forEach(
            (row, some) ->
                places
                    .computeIfAbsent(Map.entry(row, List.copyOf(some)), unused -> new ArrayList<>())
                    .add(place));
  }

  private List<String> limiting(
      Set<String> usual,
      Map<Set<String>, Shifts> others,
      Map<String, SteadyPattern> steadyHere,
      String method,
      BitSet subjects) {
    Set<String> keys =
        new TreeSet<>(
            Maps.filterValues(steadyHere, pattern -> pattern.canHoldBack(subjects, method))
                .keySet());
    others.forEach(
        (found, scene) -> {
          BitSet held = (BitSet) subjects.clone();
          held.andNot(scene.moving(method, true));
          Set<String> differing = Sets.symmetricDifference(found, usual);
          if (!held.isEmpty()
              && differing.size() == 1
              && !steadyHere.keySet().containsAll(differing)) {
            keys.addAll(differing);
          }
        });
    return sources(keys);
  }

  private List<String> sources(Set<String> keys) {
    return keys.stream().map(key -> found(key).pattern().source()).distinct().toList();
  }

  private static @Nullable String winner(List<Subcomponent> matching) {
    return matching.isEmpty() ? null : matching.get(0).name();
  }

  private Change change(Row row, List<String> some, List<Change.Place> where) {
    BitSet numbers = row.subjects();
    List<Subject> subjects = numbers.stream().mapToObj(population::get).toList();
    Shift shift = row.shift();
    return new Change(
        name,
        where,
        row.matching(),
        row.notMatching(),
        some,
        described(some),
        shift.isGain(),
        shift.from().code(),
        shift.to().code(),
        shift.dependsOn().isEmpty() && row.matching().isEmpty() && row.notMatching().isEmpty(),
        shift.dependsOn(),
        row.limitedBy(),
        numbers.get(Population.ANONYMOUS),
        numbers.get(Population.SIGNED_IN)
            ? List.of(Subject.SIGNED_IN.label())
            : subjects.stream().filter(subject -> !subject.isKnown()).map(Subject::label).toList(),
        subjects.stream().map(Subject::login).filter(Objects::nonNull).toList());
  }

  /** HEAD goes without saying where it goes with GET. */
  private String described(List<String> some) {
    boolean rest = some.contains(Scene.OTHER_METHOD);
    List<String> named =
        new ArrayList<>(
            rest ? methods.stream().filter(method -> !some.contains(method)).toList() : some);
    if (named.contains("GET")) {
      boolean withHead = named.remove("HEAD");
      named.set(0, withHead ? "GET" : "GET (not HEAD)");
    }
    return !rest
        ? String.join(", ", named)
        : named.isEmpty() ? "any method" : "any method but " + String.join(", ", named);
  }
}
