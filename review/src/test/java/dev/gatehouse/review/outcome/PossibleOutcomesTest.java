package dev.gatehouse.review.outcome;

import static dev.gatehouse.review.ExamplePolicies.POINT;
import static dev.gatehouse.review.ExamplePolicies.withKeys;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.applications.Application;
import dev.gatehouse.policy.path.Target;
import dev.gatehouse.review.Policy;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PossibleOutcomesTest {
  private static final String MORNING = "when: \"now.getHours() < 12\"";

  private static PathClass.RuleSet ruleSet(boolean isNew, Policy policy) {
    Application application = policy.guarded().get(0);
    return PathClass.RuleSet.of(
        new ApplicationVersion(isNew, policy, application),
        application.rules().subcomponents(),
        null);
  }

  /** How Bob fares when the keys of the one subcomponent change. */
  private static List<LevelChange> changes(String before, String after) {
    Policy old = withKeys("subcomponents: [{name: a, " + before + "}]", POINT);
    Policy next = withKeys("subcomponents: [{name: a, " + after + "}]", POINT);
    return new PossibleOutcomes(
            new PathClass(ruleSet(false, old), ruleSet(true, next), Target.root()), KnownFacts.NONE)
        .outcome(Subject.known(old.active("bob"), next.active("bob")), "GET")
        .changes();
  }

  @Test
  void aSecondFactorIsALevelBetweenNoneAndFull() {
    assertThat(changes("allow: signed-in", "allow: signed-in, mfa: true"))
        .containsExactly(new LevelChange(AccessLevel.FULL, AccessLevel.WITH_MFA, List.of()));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "allow: {%s, " + MORNING + "}",
        "allow: {%s, networks: [10.0.0.0/8]}",
        "allow: {%s}, decision-point: pdp"
      })
  void aQuestionThatBothPoliciesAskCausesNoDoubt(String rule) {
    assertThat(changes(rule.formatted("users: [bob]"), rule.formatted("groups: [sales]")))
        .isEmpty();
  }

  @Test
  void anotherOpenConditionMayBeAGainOrALoss() {
    List<String> both =
        List.of("the new condition now.getHours() < 18", "the old condition now.getHours() < 12");
    assertThat(changes("allow: {" + MORNING + "}", "allow: {when: \"now.getHours() < 18\"}"))
        .containsExactly(
            new LevelChange(AccessLevel.NONE, AccessLevel.FULL, both),
            new LevelChange(AccessLevel.FULL, AccessLevel.NONE, both));
  }

  @Test
  void aNarrowerNetworkIsOnlyALoss() {
    assertThat(changes("allow: {networks: [10.0.0.0/8]}", "allow: {networks: [10.1.0.0/16]}"))
        .containsExactly(
            new LevelChange(
                AccessLevel.FULL,
                AccessLevel.NONE,
                List.of("the address (10.0.0.0/8, 10.1.0.0/16)")));
  }

  @Test
  void tooManyConditionsAreLeftOpenInBothDirections() {
    String many =
        "allow: "
            + IntStream.range(0, 12)
                .mapToObj(hour -> "{when: \"now.getHours() == " + hour + "\"}")
                .toList();
    assertThat(changes(many, many))
        .hasSize(2)
        .allMatch(
            change -> change.dependsOn().contains("more conditions than can be gone through"));
  }
}
