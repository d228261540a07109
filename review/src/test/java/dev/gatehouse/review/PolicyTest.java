package dev.gatehouse.review;

import static dev.gatehouse.review.ExamplePolicies.shop;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.users.User;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PolicyTest {
  @Test
  void theStoreAddsPeopleButReplacesNobodyInTheFile() {
    Policy both =
        Policy.of(
            shop().settings(),
            List.of(User.blank("bob", Set.of("other")), User.blank("zoe", Set.of())));
    assertThat(both.active("bob").groups()).containsExactly("sales");
    assertThat(both.active("zoe")).isNotNull();
  }

  @ParameterizedTest
  @ValueSource(strings = {"erin", "Alice", "nobody"})
  void onlyTheExactLoginOfSomeoneEnabledIsActive(String login) {
    assertThat(shop().active(login)).isNull();
  }

  @Test
  void standingRolesLeaveOutThoseThatDependOnTheRequest() {
    Policy policy = shop("roles:\n", "roles:\n  reader: {when: \"request.method == 'GET'\"}\n");
    assertThat(policy.standingRoles(policy.active("alice")))
        .containsExactlyInAnyOrder("manager", "staff");
  }
}
