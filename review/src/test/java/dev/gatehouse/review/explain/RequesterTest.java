package dev.gatehouse.review.explain;

import static dev.gatehouse.review.ExamplePolicies.policy;
import static dev.gatehouse.review.ExamplePolicies.shop;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import dev.gatehouse.config.users.User;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Proof;
import dev.gatehouse.review.BadQueryException;
import dev.gatehouse.review.Policy;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class RequesterTest {
  private static Requester inGroup(String login, String group) {
    return new Requester(
        login, List.of(group), Map.of("site", "x"), Map.of(), false, null, Set.of());
  }

  @Test
  void whatIsGivenAddsToWhatIsKnown() {
    Person bob = inGroup("bob", "extra").in(shop()).person();
    assertThat(bob.groups()).containsExactlyInAnyOrder("sales", "extra");
    assertThat(bob.attributes()).containsOnly(entry("department", "sales"), entry("site", "x"));
    assertThat(bob.claims()).containsEntry("preferred_username", "bob");
  }

  @Test
  void aMistypedLoginIsRefusedWithTheClosest() {
    assertThatThrownBy(() -> Requester.named("alise").in(shop()))
        .isInstanceOf(BadQueryException.class)
        .hasMessageContaining("did you mean \"alice\"");
  }

  @Test
  void anUnknownLoginWithAGroupIsMadeUp() {
    assertThat(inGroup("zoe", "sales").in(shop()).note()).contains("made up");
  }

  @Test
  void someoneDisabledComesAsTheAnonymous() {
    Requester.Resolved erin = Requester.named("erin").in(shop());
    assertThat(erin.person()).isNull();
    assertThat(erin.note()).startsWith("erin is disabled");
  }

  @Test
  void theAnonymousHaveNoSecondFactor() {
    assertThatThrownBy(
            () -> new Requester("", List.of(), Map.of(), Map.of(), true, null, Set.of()).in(shop()))
        .hasMessageContaining("no second factor");
  }

  @Test
  void aClientAloneActsForItself() {
    Requester.Resolved job =
        new Requester("", List.of(), Map.of(), Map.of(), false, "job", Set.of("read")).in(shop());
    assertThat(job.person().login()).isEqualTo(User.CLIENT_PREFIX + "job");
    assertThat(job.proof()).isEqualTo(new Proof(false, "job", Set.of("read")));
  }

  @Test
  void anExternalProvidersPeopleAreTakenAsDescribed() {
    Policy external =
        policy(
            """
        applications: [{name: s, url: "http://s.test", upstream: "http://backend.test"}]
        sign-in: {issuer: "https://sso.test", client-id: c}
        """);
    Requester.Resolved zoe =
        new Requester("zoe", List.of(), Map.of(), Map.of("sub", "z-1"), false, null, Set.of())
            .in(external);
    assertThat(zoe.person().id()).isEqualTo("z-1");
    assertThat(zoe.note()).startsWith("The provider holds the people");
  }

  @Test
  void aNameThatIsGivenTwiceGetsAList() {
    assertThat(Requester.values(List.of("a = 1", "b=x=y", "a=2")))
        .containsOnly(entry("a", List.of("1", "2")), entry("b", "x=y"));
    assertThatThrownBy(() -> Requester.values(List.of("=1"))).hasMessageContaining("name=value");
  }
}
