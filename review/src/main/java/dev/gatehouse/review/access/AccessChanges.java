package dev.gatehouse.review.access;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.MultimapBuilder;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Sets;
import dev.gatehouse.policy.decision.Subcomponent;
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
 * Gathers how access shifts in one application's regions. What is alike in several becomes one
 * change.
 */
final class AccessChanges {
  /** A change, but for its places and methods. */
  private record Row(
      LevelChange change,
      BitSet subjects,
      List<String> matching,
      List<String> notMatching,
      List<String> limitedBy) {}

  private final String name;
  private final Subjects population;
  private final List<String> methods;
  private final List<PathRegion> regions;
  private final UnaryOperator<String> sourceOfPattern;
  private final Map<Map.Entry<Row, List<String>>, List<AccessChange.Place>> places =
      new LinkedHashMap<>();

  AccessChanges(
      String name,
      Subjects population,
      List<String> methods,
      List<PathRegion> regions,
      UnaryOperator<String> sourceOfPattern) {
    this.name = name;
    this.population = population;
    this.methods = methods;
    this.regions = regions;
    this.sourceOfPattern = sourceOfPattern;
  }

  List<AccessChange> all() {
    return places.entrySet().stream()
        .map(entry -> change(entry.getKey().getKey(), entry.getKey().getValue(), entry.getValue()))
        .toList();
  }

  /** The main scene's changes are told in full, and the others' only where they add to those. */
  void add(
      PathRegion region,
      Set<String> always,
      Set<String> usual,
      LevelChanges main,
      Map<Set<String>, LevelChanges> others,
      Map<String, UnchangedPattern> steadyHere) {
    ListMultimap<Row, String> rows = MultimapBuilder.linkedHashKeys().arrayListValues().build();
    for (String method : methods) {
      main.of(method)
          .forEach(
              (change, subjects) -> {
                // The example may have a pattern that the rest of the region lacks.
                BitSet everywhere = (BitSet) subjects.clone();
                everywhere.and(others.getOrDefault(always, main).moving(method, change.isGain()));
                BitSet onlyThere = (BitSet) subjects.clone();
                onlyThere.andNot(everywhere);
                if (!everywhere.isEmpty()) {
                  rows.put(
                      new Row(
                          change,
                          everywhere,
                          List.of(),
                          List.of(),
                          change.isGain()
                              ? limiting(usual, others, steadyHere, method, everywhere)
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
          (found, pathClass) ->
              pathClass
                  .of(method)
                  .forEach(
                      (change, subjects) -> {
                        BitSet told = main.moving(method, change.isGain());
                        if (found.size() > 1) {
                          others.forEach(
                              (fewer, simpler) ->
                                  told.or(
                                      fewer.size() < found.size() && found.containsAll(fewer)
                                          ? simpler.moving(method, change.isGain())
                                          : new BitSet()));
                        }
                        BitSet news = (BitSet) subjects.clone();
                        news.andNot(told);
                        news.stream()
                            .filter(
                                number ->
                                    !population.people().get(number)
                                        && number != Subjects.ANONYMOUS
                                        && main.coversAPartOf(told, population.get(number)))
                            .boxed()
                            .toList()
                            .forEach(news::clear);
                        if (!news.isEmpty()) {
                          rows.put(
                              new Row(
                                  change,
                                  news,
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
      Map<String, UnchangedPattern> steadyHere,
      String method,
      BitSet subjects) {
    Set<String> keys =
        new TreeSet<>(
            Maps.filterValues(steadyHere, pattern -> pattern.canHoldBack(subjects, method))
                .keySet());
    others.forEach(
        (found, pathClass) -> {
          BitSet held = (BitSet) subjects.clone();
          held.andNot(pathClass.moving(method, true));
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
    return keys.stream().map(sourceOfPattern).distinct().toList();
  }

  private static @Nullable String winner(List<Subcomponent> matching) {
    return matching.isEmpty() ? null : matching.get(0).name();
  }

  private AccessChange change(Row row, List<String> some, List<AccessChange.Place> where) {
    BitSet numbers = row.subjects();
    List<Subject> subjects = numbers.stream().mapToObj(population::get).toList();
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
            : subjects.stream().filter(subject -> !subject.isKnown()).map(Subject::label).toList(),
        subjects.stream().map(Subject::login).filter(Objects::nonNull).toList());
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
