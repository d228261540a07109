package dev.gatehouse.review.diff;

import static dev.gatehouse.review.ExamplePolicies.shop;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.policy.path.Target;
import dev.gatehouse.review.Policy;
import dev.gatehouse.review.outcome.ApplicationVersion;
import dev.gatehouse.review.outcome.PathClass;
import dev.gatehouse.review.outcome.Subject;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EquivalenceClassesTest {
  /** The logins in each class, for the shop's subcomponent of this name. */
  private static List<String> classes(Policy old, Policy next, String subcomponent) {
    Subjects subjects =
        new Subjects(
            Stream.of("alice", "bob", "carol", "dave", "erin")
                .map(login -> Subject.known(old.active(login), next.active(login)))
                .toList());
    PathClass pathClass =
        new PathClass(
            ruleSet(Versions.of(false, old), subcomponent),
            ruleSet(Versions.of(true, next), subcomponent),
            Target.root());
    return subjects.equivalenceClasses(pathClass, subjects.people()).stream()
        .map(
            alike ->
                alike.stream()
                    .mapToObj(number -> subjects.get(number).label())
                    .collect(Collectors.joining(" ")))
        .toList();
  }

  private static PathClass.RuleSet ruleSet(ApplicationVersion version, String name) {
    return PathClass.RuleSet.of(
        version,
        version.rules().subcomponents().stream().filter(one -> one.name().equals(name)).toList(),
        List.of());
  }

  private final Policy allActive = shop(", disabled: true", "");

  @Test
  void peopleWhomTheRulesCannotTellApartShareAClass() {
    assertThat(classes(allActive, allActive, "account"))
        .containsExactly("alice bob carol dave erin");
    assertThat(classes(allActive, allActive, "customers"))
        .containsExactlyInAnyOrder("alice", "bob carol erin", "dave");
  }

  @Test
  void aConditionDividesThoseForWhomItIsTrueIsFalseAndFails() {
    assertThat(classes(allActive, allActive, "finance"))
        .containsExactlyInAnyOrder("alice", "bob", "carol", "dave", "erin");
  }

  @Test
  void someoneWhoCanSignInUnderOnlyOnePolicyIsSetApart() {
    assertThat(classes(allActive, shop(), "account"))
        .containsExactlyInAnyOrder("alice bob carol dave", "erin");
  }
}
