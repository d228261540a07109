package dev.gatehouse.review.explain;

import static dev.gatehouse.review.ExamplePolicies.shop;
import static dev.gatehouse.review.ExamplePolicies.withKeys;
import static dev.gatehouse.review.explain.Explanations.explain;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.review.Policy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExplanationTextTest {
  @Test
  void anAllowShowsRolesGrantsAndWhereTheRequestGoes() {
    assertThat(ExplanationText.of(explain(shop(), "alice", "http://shop.test/Finance/")))
        .startsWith("ALLOW (granted): Subcomponent \"finance\" allows it.\n\n")
        .contains("staff: included by manager", "manager: named in its users")
        .containsSubsequence(
            "Request   GET /Finance at shop, from 203.0.113.1, at 2026-03-02T12:00:00Z",
            "Person    alice; department=finance",
            "Matches   finance (prefix /finance): wins",
            "allow role staff, if user.attributes.department == 'finance' -> it holds",
            "Upstream  http://backend.test:3000/Finance/",
            "eid_user: alice");
  }

  @ParameterizedTest
  @CsvSource({
    "bob, /reports, DENY (no_grant)",
    "'', /reports, SIGN-IN NEEDED (sign_in_needed)",
    "bob, /.gatehouse/jwks.json, NOT FORWARDED (own_path)"
  })
  void aRefusalStartsWithItsVerdictAndHasNoUpstream(String login, String url, String start) {
    assertThat(ExplanationText.of(explain(shop(), login, url)))
        .startsWith(start)
        .doesNotContain("Upstream");
  }

  @Test
  void eachReadingOfAnAmbiguousPathIsShown() {
    Policy policy =
        withKeys(
            "allow-encoded-slash: true, subcomponents: [{name: a, prefix: /a/b, allow: anyone}]",
            "");
    assertThat(ExplanationText.of(explain(policy, "bob", "/a%2Fb")))
        .contains("Read as   /a/b (granted)", "(unmatched)", "no subcomponent");
  }
}
