package dev.gatehouse.gateway.provider;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gatehouse.config.ClaimNames;
import dev.gatehouse.policy.facts.Person;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PersonsTest {
  private static Person person(Map<String, ?> claims, ClaimNames names) {
    return new Persons(null, null).of(Claims.of(claims), names);
  }

  private static ClaimNames login(String claim) {
    return new ClaimNames(claim, "email", "name", "groups", Map.of());
  }

  @Test
  void namesCanBeNestedDottedOrUrlsAndOneValueIsAListOfOne() {
    Person person =
        person(
            Map.of(
                "attrib",
                Map.of("user.name", "alice", "id", 7),
                "https://example.com/groups",
                "sales",
                "access",
                Map.of("my.app", Map.of("roles", List.of("a", "b")))),
            new ClaimNames(
                "attrib.user.name",
                "email",
                "name",
                "https://example.com/groups",
                Map.of("id", "attrib.id", "roles", "access.my.app.roles", "none", "absent")));
    assertThat(person.login()).isEqualTo("alice");
    assertThat(person.groups()).containsExactly("sales");
    assertThat(person.attributes()).isEqualTo(Map.of("id", "7", "roles", List.of("a", "b")));
  }

  @Test
  void anAddressIsALoginOnlyWhenVerified() {
    assertThat(person(Map.of("email", "a@b", "email_verified", "true"), login("email")).login())
        .isEqualTo("a@b");
    assertThatThrownBy(() -> person(Map.of("email", "a@b"), login("email")))
        .hasMessageContaining("not verified");
    assertThatThrownBy(
            () ->
                person(
                    Map.of("preferred_username", "a@b", "email", "A@b", "email_verified", false),
                    ClaimNames.DEFAULT))
        .hasMessageContaining("not verified");
    assertThat(
            person(Map.of("sub", "1", "email", "a@b", "email_verified", false), login("sub"))
                .email())
        .isEmpty();
  }

  @Test
  void oneAddressDoesNotBorrowAnothersVerification() {
    Claims verifiedOther = Claims.of(Map.of("email", "own@b", "email_verified", true));
    assertThat(Claims.of(Map.of("email", "boss@b")).over(verifiedOther).has("email_verified"))
        .isFalse();
    assertThat(
            Claims.of(Map.of("email_verified", true))
                .over(Claims.of(Map.of("email", "boss@b")))
                .has("email_verified"))
        .isFalse();
    assertThat(Claims.of(Map.of("email", "own@b")).over(verifiedOther).has("email_verified"))
        .isTrue();
  }

  @Test
  void nobodyEntersWithoutALoginOrWithTheirGroupsLeftOut() {
    assertThatThrownBy(() -> person(Map.of("sub", "1"), ClaimNames.DEFAULT))
        .hasMessageContaining("no claim preferred_username");
    assertThatThrownBy(() -> person(Map.of("sub", "a\nb"), login("sub")))
        .hasMessageContaining("control character");
    assertThatThrownBy(
            () ->
                person(Map.of("sub", "1", "_claim_names", Map.of("groups", "src1")), login("sub")))
        .hasMessageContaining("left out the groups");
  }
}
