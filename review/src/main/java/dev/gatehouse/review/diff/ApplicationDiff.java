package dev.gatehouse.review.diff;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import com.google.common.hash.HashCode;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.match.PathPattern;
import dev.gatehouse.policy.path.Host;
import dev.gatehouse.policy.path.Target;
import dev.gatehouse.review.outcome.ApplicationVersion;
import dev.gatehouse.review.outcome.PathClass;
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
  private record PatternRules(
      PathPattern pattern,
      boolean caseSensitive,
      List<Subcomponent> before,
      List<Subcomponent> after) {}

  private final ApplicationVersion before;
  private final ApplicationVersion after;
  private final Subjects subjects;
  private final boolean strangers;
  private final List<String> methods;
  private final Map<String, PatternRules> patterns = new TreeMap<>();
  private final List<PathRegion> regions = new ArrayList<>();
  private final Map<String, UnchangedPattern> unchanged = new HashMap<>();
  private final Map<Object, LevelChanges> results = new HashMap<>();
  private final AccessChanges changes;

  /** Without {@code strangers}, only the known people are looked at. */
  ApplicationDiff(
      String name,
      ApplicationVersion before,
      ApplicationVersion after,
      Subjects subjects,
      boolean strangers) {

    this.before = before;
    this.after = after;
    this.subjects = subjects;
    this.strangers = strangers;
    Set<String> named = new LinkedHashSet<>(List.of("GET", "HEAD"));
    for (ApplicationVersion version : List.of(before, after)) {
      for (Subcomponent one : version.rules().subcomponents()) {
        one.grants().forEach(grant -> named.addAll(new TreeSet<>(grant.methods())));
        if (one.matcher() instanceof PathPattern pattern) {
          boolean caseSensitive = version.rules().caseSensitive();
          PatternRules found =
              patterns.computeIfAbsent(
                  pattern.source() + "\0" + caseSensitive,
                  unused ->
                      new PatternRules(
                          pattern, caseSensitive, new ArrayList<>(), new ArrayList<>()));
          (version.isNew() ? found.after() : found.before()).add(one);
        }
      }
    }
    named.add(PathClass.OTHER_METHOD);
    this.methods = List.copyOf(named);
    this.changes =
        new AccessChanges(name, subjects, methods, regions, key -> found(key).pattern().source());
  }

  List<AccessChange> changes() {
    findUnchangedPatterns();
    regions.addAll(PathRegions.of(before, after));
    regions.forEach(this::compare);
    return changes.all();
  }

  boolean isComplete() {
    return results.values().stream().allMatch(LevelChanges::isComplete);
  }

  private void compare(PathRegion region) {
    boolean sameCase = before.rules().caseSensitive() == after.rules().caseSensitive();
    Set<String> always = new TreeSet<>();
    Set<String> maybe = new TreeSet<>();
    Set<String> usual = new TreeSet<>();
    patterns.forEach(
        (key, found) -> {
          PatternOverlap overlap =
              sameCase
                  ? PatternOverlap.of(found.pattern(), region, found.caseSensitive())
                  : PatternOverlap.MAYBE;
          if (overlap != PatternOverlap.NEVER) {
            (overlap == PatternOverlap.ALWAYS ? always : maybe).add(key);
            if (found.pattern().match(region.example().plain()) != PathPattern.Match.NO) {
              usual.add(key);
            }
          }
        });
    LevelChanges main = levelChanges(region, usual, null);
    boolean plain = isPlain(region);
    Map<Set<String>, LevelChanges> others = new LinkedHashMap<>();
    Map<String, UnchangedPattern> unchangedHere = new HashMap<>();
    for (Set<String> some : alternatives(region, maybe)) {
      Set<String> all = new TreeSet<>(Sets.union(always, some));
      Set<String> further = Sets.difference(all, usual);
      String key =
          plain && all.containsAll(usual) && further.size() == 1 ? further.iterator().next() : null;
      UnchangedPattern pattern = key == null ? null : unchanged.get(key);
      if (key != null && pattern != null) {
        unchangedHere.put(key, pattern);
        BitSet among = main.entering(pattern.affected());
        if (!among.isEmpty()) {
          others.put(all, levelChanges(region, all, among));
        }
      } else if (!all.equals(usual)) {
        others.put(all, levelChanges(region, all, null));
      }
    }
    changes.add(region, always, usual, main, others, unchangedHere);
  }

  private List<Set<String>> alternatives(PathRegion region, Set<String> maybe) {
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
  private boolean isPlain(PathRegion region) {
    return !region.before().isEmpty()
        && !region.after().isEmpty()
        && Stream.of(before, after)
            .noneMatch(
                version ->
                    version.isPublicFile(
                        region.under(version), region.example().plain().extension()))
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

  private void findUnchangedPatterns() {
    patterns.forEach(
        (key, found) -> {
          if (lackSecondFactor(found.after())
              && definitions(before, found.before()).equals(definitions(after, found.after()))) {
            unchanged.put(
                key,
                new UnchangedPattern(
                    before.with(found.before()),
                    after.with(found.after()),
                    Target.root(),
                    subjects,
                    methods));
          }
        });
  }

  private static List<HashCode> definitions(
      ApplicationVersion version, List<Subcomponent> subcomponents) {
    return subcomponents.stream().map(one -> version.part(one).definition()).toList();
  }

  private PatternRules found(String key) {
    return requireNonNull(patterns.get(key));
  }

  /** Looks at {@code only} these people; or, if that is null, at all who could be affected. */
  private LevelChanges levelChanges(PathRegion region, Set<String> found, @Nullable BitSet only) {
    PathClass pathClass =
        new PathClass(
            ruleSet(before, region, found),
            ruleSet(after, region, found),
            new Target(new Host("", Host.NO_PORT), region.example(), null));
    if (only != null) {
      return new LevelChanges(subjects, pathClass, methods, only, false);
    }
    List<Object> definitions = pathClass.ruleSets().stream().map(pathClass::definition).toList();
    boolean same = definitions.get(0).equals(definitions.get(1));
    return results.computeIfAbsent(
        definitions,
        unused ->
            new LevelChanges(
                subjects,
                pathClass,
                methods,
                same ? subjects.changed() : subjects.people(),
                strangers && !same));
  }

  private PathClass.RuleSet ruleSet(
      ApplicationVersion version, PathRegion region, Set<String> found) {
    List<Subcomponent> matching =
        found.stream()
            .map(this::found)
            .flatMap(one -> (version.isNew() ? one.after() : one.before()).stream())
            .toList();
    return PathClass.RuleSet.of(
        version,
        Stream.concat(region.under(version).stream(), matching.stream()).toList(),
        matching);
  }
}
