package dev.gatehouse.review.access;

import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.review.Policy;
import dev.gatehouse.review.diff.Diff;
import dev.gatehouse.review.diff.DiffText;
import java.util.Comparator;
import java.util.List;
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
    return Diff.gainsOverNothing(policy, person).stream()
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
                                DiffText.limits(change, place))))
        .sorted(Comparator.comparing(WhatCan::application).thenComparing(WhatCan::path))
        .toList();
  }
}
