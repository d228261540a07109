package dev.gatehouse.review.access;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSet;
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

  private final Side before;
  private final Side after;
  private final Population population;
  private final boolean strangers;
  private final List<String> methods;
  private final Map<String, Found> patterns = new TreeMap<>();
  private final List<Region> regions = new ArrayList<>();
  private final Map<String, SteadyPattern> steady = new HashMap<>();
  private final Map<Object, Shifts> results = new HashMap<>();
  private final Changes changes;

  /** Without {@code strangers}, only the known people are looked at. */
  ApplicationDiff(String name, Side before, Side after, Population population, boolean strangers) {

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
    this.changes =
        new Changes(name, population, methods, regions, key -> found(key).pattern().source());
  }

  List<Change> changes() {
    findSteadyPatterns();
    regions.addAll(Regions.of(before, after));
    regions.forEach(this::compare);
    return changes.all();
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
    changes.add(region, always, usual, main, others, steadyHere);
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
}
