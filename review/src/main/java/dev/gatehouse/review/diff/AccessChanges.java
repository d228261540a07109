package dev.gatehouse.review.diff;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.MultimapBuilder;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Sets;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.review.outcome.LevelChange;
import dev.gatehouse.review.outcome.PathClass;
import dev.gatehouse.review.outcome.Subject;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Gathers how access changes in one application's regions. What is alike in several becomes one
 * change.
 */
final class AccessChanges {
  /** A change, but for its places and methods. */
  private record Row(
      LevelChange change,
      BitSet numbers,
      List<String> matching,
      List<String> notMatching,
      List<String> limitedBy) {}

  private final String name;
  private final Subjects subjects;
  private final List<String> methods;
  private final List<PathRegion> regions;
  private final UnaryOperator<String> sourceOfPattern;
  private final Map<Map.Entry<Row, List<String>>, List<AccessChange.Place>> places =
      new LinkedHashMap<>();

  AccessChanges(
      String name,
      Subjects subjects,
      List<String> methods,
      List<PathRegion> regions,
      UnaryOperator<String> sourceOfPattern) {
    this.name = name;
    this.subjects = subjects;
    this.methods = methods;
    this.regions = regions;
    this.sourceOfPattern = sourceOfPattern;
  }

  List<AccessChange> all() {
    return places.entrySet().stream()
        .map(entry -> change(entry.getKey().getKey(), entry.getKey().getValue(), entry.getValue()))
        .toList();
  }

  /**
   * Adds one region. The changes at its example are told in full, and the others only where they
   * add to those.
   *
   * @param always the patterns that are found in all of its paths
   * @param usual those that are found in its example
   * @param main the changes with the usual patterns
   * @param others the changes with other sets of patterns
   */
  void add(
      PathRegion region,
      Set<String> always,
      Set<String> usual,
      LevelChanges main,
      Map<Set<String>, LevelChanges> others,
      Map<String, UnchangedPattern> unchangedHere) {
    ListMultimap<Row, String> rows = MultimapBuilder.linkedHashKeys().arrayListValues().build();
    for (String method : methods) {
      main.of(method)
          .forEach(
              (change, numbers) -> {
                // The example may have a pattern that the rest of the region lacks.
                BitSet everywhere = (BitSet) numbers.clone();
                everywhere.and(others.getOrDefault(always, main).affected(method, change.isGain()));
                BitSet onlyThere = (BitSet) numbers.clone();
                onlyThere.andNot(everywhere);
                if (!everywhere.isEmpty()) {
                  rows.put(
                      new Row(
                          change,
                          everywhere,
                          List.of(),
                          List.of(),
                          change.isGain()
                              ? limiting(usual, others, unchangedHere, method, everywhere)
                              : List.of()),
                      method);
                }
                if (!onlyThere.isEmpty()) {
                  rows.put(
                      new Row(
                          change,
                          onlyThere,
                          sources(Sets.difference(usual, always)),
                          List.of(),
                          List.of()),
                      method);
                }
              });
      others.forEach(
          (found, changes) ->
              changes
                  .of(method)
                  .forEach(
                      (change, numbers) -> {
                        BitSet told = main.affected(method, change.isGain());
                        if (found.size() > 1) {
                          others.forEach(
                              (fewer, simpler) ->
                                  told.or(
                                      fewer.size() < found.size() && found.containsAll(fewer)
                                          ? simpler.affected(method, change.isGain())
                                          : new BitSet()));
                        }
                        BitSet untold = (BitSet) numbers.clone();
                        untold.andNot(told);
                        untold.stream()
                            .filter(
                                number ->
                                    !subjects.people().get(number)
                                        && number != Subjects.ANONYMOUS
                                        && main.coversAPartOf(told, subjects.get(number)))
                            .boxed()
                            .toList()
                            .forEach(untold::clear);
                        if (!untold.isEmpty()) {
                          rows.put(
                              new Row(
                                  change,
                                  untold,
                                  sources(Sets.difference(found, usual)),
                                  sources(Sets.difference(usual, found)),
                                  List.of()),
                              method);
                        }
                      }));
    }
    AccessChange.Place place =
        new AccessChange.Place(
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
      Map<Set<String>, LevelChanges> others,
      Map<String, UnchangedPattern> unchangedHere,
      String method,
      BitSet numbers) {
    Set<String> keys =
        new TreeSet<>(
            Maps.filterValues(unchangedHere, pattern -> pattern.canHoldBack(numbers, method))
                .keySet());
    others.forEach(
        (found, changes) -> {
          BitSet held = (BitSet) numbers.clone();
          held.andNot(changes.affected(method, true));
          Set<String> differing = Sets.symmetricDifference(found, usual);
          if (!held.isEmpty()
              && differing.size() == 1
              && !unchangedHere.keySet().containsAll(differing)) {
            keys.addAll(differing);
          }
        });
    return sources(keys);
  }

  private List<String> sources(Set<String> keys) {
    return keys.stream().map(sourceOfPattern).distinct().toList();
  }

  private static @Nullable String winner(List<Subcomponent> matching) {
    return matching.isEmpty() ? null : matching.get(0).name();
  }

  private AccessChange change(Row row, List<String> some, List<AccessChange.Place> where) {
    BitSet numbers = row.numbers();
    List<Subject> named = numbers.stream().mapToObj(subjects::get).toList();
    LevelChange change = row.change();
    return new AccessChange(
        name,
        where,
        row.matching(),
        row.notMatching(),
        some,
        described(some),
        change.isGain(),
        change.from().code(),
        change.to().code(),
        change.dependsOn().isEmpty() && row.matching().isEmpty() && row.notMatching().isEmpty(),
        change.dependsOn(),
        row.limitedBy(),
        numbers.get(Subjects.ANONYMOUS),
        numbers.get(Subjects.SIGNED_IN)
            ? List.of(Subject.SIGNED_IN.label())
            : named.stream().filter(subject -> !subject.isKnown()).map(Subject::label).toList(),
        named.stream().map(Subject::login).filter(Objects::nonNull).toList());
  }

  /** HEAD goes without saying where it goes with GET. */
  private String described(List<String> some) {
    boolean rest = some.contains(PathClass.OTHER_METHOD);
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
