package dev.gatehouse.review.access;

import static dev.gatehouse.review.ExamplePolicies.POINT;
import static dev.gatehouse.review.ExamplePolicies.shop;
import static dev.gatehouse.review.ExamplePolicies.withKeys;
import static dev.gatehouse.review.ExamplePolicies.withRules;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.net.InetAddresses;
import dev.gatehouse.review.BadQueryException;
import dev.gatehouse.review.Policy;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class WhoCanTest {
  private static List<WhoCan> get(Policy policy, String url) {
    return WhoCan.to(policy, "GET", url, null, null);
  }

  private static WhoCan certainly(String kind, String name) {
    return new WhoCan(kind, name, "full", List.of(), List.of());
  }

  @Test
  void namesComeBeforePeopleAndTheDisabledAreLeftOut() {
    assertThat(get(shop(), "/customers"))
        .extracting(WhoCan::name)
        .endsWith("alice", "bob", "carol")
        .contains("role staff", "role manager", "group sales", "group accounting")
        .doesNotContain("dave", "erin");
  }

  @Test
  void aConditionIsSettledForKnownPeopleAndOpenForARole() {
    assertThat(get(shop(), "/finance"))
        .contains(
            certainly("person", "alice"),
            certainly("person", "carol"),
            new WhoCan(
                "role",
                "role staff",
                "full",
                List.of("the condition user.attributes.department == 'finance'"),
                List.of()))
        .extracting(WhoCan::name)
        .doesNotContain("bob");
  }

  @Test
  void aPublicPathNamesTheAnonymousAndAClosedOneNobody() {
    assertThat(get(shop(), "/"))
        .startsWith(
            certainly("anonymous", "anonymous"), certainly("signed-in", "anyone signed in"));
    assertThat(get(shop(), "/nothing")).isEmpty();
  }

  @Test
  void combinationsAreNamedWithTheDeniesThatCutIntoThem() {
    assertThat(
            get(
                withRules(
                    "{name: d, prefix: /d, allow: {groups: [a]}, deny: {groups: [c]}}, {name: p, pattern: d, allow: {groups: [p]}}"),
                "/d"))
        .containsExactly(
            new WhoCan("several", "group a and group p", "full", List.of(), List.of("group c")));
  }

  @Test
  void anAddressIsOpenUnlessItIsGiven() {
    Policy office = withRules("{name: a, allow: {users: [bob], networks: [10.0.0.0/8]}}");
    assertThat(get(office, "/"))
        .singleElement()
        .extracting(WhoCan::dependsOn)
        .isEqualTo(List.of("the address (10.0.0.0/8)"));
    assertThat(WhoCan.to(office, "GET", "/", InetAddresses.forString("10.0.0.1"), null))
        .containsExactly(certainly("person", "bob"));
    assertThat(WhoCan.to(office, "GET", "/", InetAddresses.forString("192.0.2.1"), null)).isEmpty();
  }

  @Test
  void aTimeIsOpenUnlessItIsGiven() {
    Policy mornings = withRules("{name: a, allow: {users: [bob], when: \"now.getHours() < 12\"}}");
    assertThat(get(mornings, "/"))
        .singleElement()
        .extracting(WhoCan::dependsOn)
        .isEqualTo(List.of("the condition now.getHours() < 12"));
    assertThat(WhoCan.to(mornings, "GET", "/", null, Instant.parse("2026-03-02T09:00:00Z")))
        .containsExactly(certainly("person", "bob"));
    assertThat(WhoCan.to(mornings, "GET", "/", null, Instant.parse("2026-03-02T13:00:00Z")))
        .isEmpty();
  }

  @Test
  void aSecondFactorAndADecisionPointAreBothTold() {
    assertThat(
            get(
                withKeys(
                    "subcomponents: [{name: a, allow: {users: [bob]}, mfa: true, decision-point: pdp}]",
                    POINT),
                "/"))
        .containsExactly(
            new WhoCan("person", "bob", "with_mfa", List.of("the decision point pdp"), List.of()));
  }

  @Test
  void aUrlThatReachesNoRuleIsNoQuestion() {
    assertThatThrownBy(() -> get(shop(), "http://other.test/"))
        .isInstanceOf(BadQueryException.class)
        .hasMessageContaining("No application");
  }
}
