package dev.gatehouse.review.access;

import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.review.Policy;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Paths that one person can reach. Its components' names are those of the JSON form.
 *
 * @param subcomponent the one that wins there; null if no exact or prefix matches
 */
public record WhatCan(
    String application,
    String path,
    @Nullable String subcomponent,
    List<String> methods,
    String methodsText,
    String access,
    boolean certain,
    List<String> notes) {

  /**
   * All of them, as what the person gains over having nothing. {@code person} is null for the
   * anonymous.
   */
  public static List<WhatCan> of(Policy policy, @Nullable Person person) {
    Subjects population = new Subjects(List.of(Subject.known(person, person)));
    return policy.guarded().stream()
        .flatMap(
            one ->
                new ApplicationDiff(
                        one.name(),
                        new ApplicationVersion(false, policy, null),
                        new ApplicationVersion(true, policy, one),
                        population,
                        false)
                    .changes().stream())
        .flatMap(
            change ->
                change.places().stream()
                    .map(
                        place ->
                            new WhatCan(
                                change.application(),
                                place.path(),
                                place.after(),
                                change.methods(),
                                change.methodsText(),
                                change.to(),
                                change.certain(),
                                Stream.concat(
                                        place.except().isEmpty()
                                            ? Stream.empty()
                                            : Stream.of(DiffText.except(place, text -> text)),
                                        DiffText.doubts(change, text -> text).stream())
                                    .toList())))
        .sorted(Comparator.comparing(WhatCan::application).thenComparing(WhatCan::path))
        .toList();
  }
}
