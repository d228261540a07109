package dev.gatehouse.review.explain;

import static dev.gatehouse.review.ExamplePolicies.POINT;
import static dev.gatehouse.review.ExamplePolicies.shop;
import static dev.gatehouse.review.ExamplePolicies.withKeys;
import static dev.gatehouse.review.ExamplePolicies.withRules;
import static dev.gatehouse.review.explain.Explanations.explain;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.gatehouse.policy.decision.Decision;
import dev.gatehouse.policy.decision.Reason;
import dev.gatehouse.review.BadQueryException;
import dev.gatehouse.review.Policy;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExplainerTest {
  private static Explanation.Match winner(Explanation explanation) {
    return explanation.readings().get(0).subcomponents().get(0);
  }

  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
      alice, /reports,            allow,          granted,          Subcomponent "reports" allows it
      bob,   /reports,            deny,           no_grant,         No grant of subcomponent "reports"
      bob,   /customers/7/delete, deny,           no_grant,         No grant of subcomponent "deletions"
      '',    /account,            sign_in_needed, sign_in_needed,   Nobody is signed in
      '',    /site.css,           allow,          public_extension, among public-extensions
      bob,   /backup.sql,         deny,           unmatched,        lets nobody in
      bob,   http://other.test/,  deny,           unknown_host,     No application in this file
      """)
  void eachDecisionComesWithItsReasonInWords(
      String login, String url, String verdict, String reason, String summary) {
    Explanation said = explain(shop(), login, url);
    assertThat(List.of(said.verdict(), said.reason())).containsExactly(verdict, reason);
    assertThat(said.summary()).contains(summary);
    assertThat(said.forwarding() != null).isEqualTo(said.allows());
  }

  @Test
  void eachRoleSaysHowItIsHeld() {
    assertThat(explain(shop(), "alice", "/").roles())
        .containsExactlyInAnyOrder(
            new Explanation.HeldRole("manager", true, "named in its users"),
            new Explanation.HeldRole("staff", true, "included by manager"));
    assertThat(explain(shop(), "bob", "/").roles())
        .containsExactly(new Explanation.HeldRole("staff", true, "in the group sales"));
  }

  @Test
  void aRoleWhoseConditionFailsIsUncertain() {
    Policy policy = shop("roles:\n", "roles:\n  local: {when: \"user.attributes.site == 'x'\"}\n");
    assertThat(explain(policy, "dave", "/").roles())
        .containsExactly(
            new Explanation.HeldRole(
                "local",
                false,
                "user.attributes.site == 'x' has failed: the person has no attribute site"));
  }

  @Test
  void aFailedConditionNamesTheMissingAttribute() {
    Requester madeUp =
        new Requester("", List.of("sales"), Map.of(), Map.of(), false, null, Set.of());
    Explanation said = explain(shop(), madeUp, "/finance", Map.of());
    assertThat(said.reason()).isEqualTo("condition_error");
    assertThat(winner(said).allow().get(0).why()).contains("no attribute department");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {groups: [sales]}               | holds           | it holds
      {groups: [other]}               | someone_else    | it is about someone else
      {methods: [POST]}               | other_method    | it is not for GET
      {networks: [10.0.0.0/8]}        | other_network   | 203.0.113.1 is not in its networks
      {when: "now.getHours() < 12"}   | condition_false | its condition is false
      """)
  void eachGrantSaysWhyItHoldsOrNot(String grant, String finding, String why) {
    assertThat(winner(explain(withRules("{name: a, allow: " + grant + "}"), "bob", "/")).allow())
        .extracting(Explanation.Checked::finding, Explanation.Checked::why)
        .containsExactly(tuple(finding, why));
  }

  @Test
  void theDenyOfAnOutrankedSubcomponentIsShown() {
    Explanation said =
        explain(
            withRules(
                "{name: outer, prefix: /a, allow: signed-in, deny: {groups: [sales]}}, {name: inner, prefix: /a/b, allow: signed-in}"),
            "bob",
            "/a/b");
    assertThat(said.summary()).isEqualTo("A deny of subcomponent \"outer\" holds.");
    assertThat(said.readings().get(0).subcomponents())
        .extracting(Explanation.Match::name, Explanation.Match::part)
        .containsExactly(tuple("inner", "winner"), tuple("outer", "outranked"));
  }

  @Test
  void aMethodInAHeaderMustBeAllowedToo() {
    Explanation said =
        explain(
            withRules("{name: a, allow: {methods: [GET]}}"),
            Requester.named("bob"),
            "/",
            Map.of("X-HTTP-Method-Override", "delete"));
    assertThat(said.reason()).isEqualTo("no_grant");
    assertThat(said.notes()).containsExactly("A header names DELETE, which must be allowed too.");
  }

  @ParameterizedTest
  @CsvSource({
    "GRANTED, agreed.",
    "DECISION_POINT_DENIED, said no.",
    "DECISION_POINT_UNAVAILABLE, gave no answer."
  })
  void aDecisionPointIsNotAskedButItsRealAnswerCanBeFilledIn(Reason real, String words) {
    Explanation open =
        explain(
            withKeys("subcomponents: [{name: a, allow: signed-in, decision-point: pdp}]", POINT),
            "bob",
            "/");
    assertThat(open.summary()).contains("the decision point pdp must agree");
    assertThat(open.allows()).isFalse();
    Explanation answered = open.answered(new Decision(real, "a"));
    assertThat(answered.reason()).isEqualTo(real.code());
    assertThat(answered.summary()).endsWith(words);
  }

  @Test
  void aConditionOnClaimsIsNotedAsTheyAreOnlyGuessed() {
    assertThat(
            explain(withRules("{name: a, allow: {when: \"user.claims.sub != ''\"}}"), "bob", "/")
                .notes())
        .singleElement()
        .asString()
        .startsWith("A condition reads user.claims");
  }

  @Test
  void aTokenCannotBeDescribedForAnApplicationThatTakesNone() {
    Requester client = new Requester("", List.of(), Map.of(), Map.of(), false, "job", Set.of());
    assertThatThrownBy(() -> explain(shop(), client, "/", Map.of()))
        .isInstanceOf(BadQueryException.class)
        .hasMessageContaining("has no \"bearer\"");
  }
}
