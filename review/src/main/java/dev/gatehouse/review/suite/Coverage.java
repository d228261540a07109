package dev.gatehouse.review.suite;

import com.google.common.collect.ImmutableMap;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.review.Phrases;
import dev.gatehouse.review.Policy;
import dev.gatehouse.review.explain.Explanation;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Which subcomponents have had a say in some decision, and which grants have held in one. */
final class Coverage {
  private final Set<List<String>> reached = new HashSet<>();

  void note(Explanation explanation) {
    String application = String.valueOf(explanation.application());
    explanation.readings().stream()
        .flatMap(reading -> reading.subcomponents().stream())
        .forEach(
            match -> {
              if (!match.part().equals("outranked")
                  || match.deny().stream().anyMatch(Explanation.Checked::holds)) {
                reached.add(List.of(application, match.name()));
              }
              ImmutableMap.of("allow", match.allow(), "deny", match.deny())
                  .forEach(
                      (kind, grants) ->
                          grants.stream()
                              .filter(Explanation.Checked::holds)
                              .forEach(
                                  grant ->
                                      reached.add(
                                          List.of(
                                              application,
                                              match.name(),
                                              kind + " " + grant.grant()))));
            });
  }

  List<String> unreachedSubcomponents(Policy policy) {
    return missing(policy, subcomponent -> Stream.of(List.of(subcomponent.name())));
  }

  List<String> unreachedGrants(Policy policy) {
    return missing(
        policy,
        subcomponent ->
            Stream.concat(
                    subcomponent.allow().stream().map(grant -> "allow " + Phrases.of(grant)),
                    subcomponent.deny().stream().map(grant -> "deny " + Phrases.of(grant)))
                .map(grant -> List.of(subcomponent.name(), grant)));
  }

  private List<String> missing(Policy policy, Function<Subcomponent, Stream<List<String>>> parts) {
    return policy.guarded().stream()
        .flatMap(
            application ->
                application.rules().subcomponents().stream()
                    .flatMap(parts)
                    .map(
                        part ->
                            Stream.concat(Stream.of(application.name()), part.stream()).toList()))
        .filter(key -> !reached.contains(key))
        .map(key -> String.join(": ", key))
        .toList();
  }
}
