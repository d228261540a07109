package dev.gatehouse.idp.outside;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.gatehouse.config.idp.OutsideProvider;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.config.users.User;
import dev.gatehouse.idp.TestProvider;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class AccountMatcherTest {
  @RegisterExtension
  static final TestProvider provider =
      new TestProvider(
          """
          users: [{login: alice, email: alice@example.com}, {login: bob, email: shared@example.com}, {login: carol, email: shared@example.com}]
          x-outside: &outside {issuer: "https://social.test", client-id: gatehouse, client-secret: s}
          idp:
            upstreams:
              - {name: plain, oidc: *outside}
              - {name: mailed, oidc: *outside, link-by-email: true}
              - {name: open, oidc: *outside, provision: true, groups: [guests], claims: {groups: teams}}
              - {name: named, oidc: *outside, provision: true, claims: {login: preferred_username}}
          """);

  private final ConnectedAccounts accounts = new ConnectedAccounts(provider.context());
  private final AccountMatcher matcher = new AccountMatcher(provider.context(), accounts);
  private final String login = provider.newPerson();
  private final String email = login + "@example.com";
  private String outsideSubject = Secrets.token();

  private static OutsideProvider upstream(String name) {
    return provider.context().idp().upstreams().stream()
        .filter(one -> one.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private static Map<String, Object> verified(String email) {
    return Map.of("email", email, "email_verified", true);
  }

  private OutsideAccount account(Map<String, Object> claims) {
    return new OutsideAccount(outsideSubject, claims, Map.of(), Map.of());
  }

  private User match(String upstream, Map<String, Object> claims) {
    return matcher.person(upstream(upstream), account(claims));
  }

  private OutsideRefusal refusal(String upstream, Map<String, Object> claims) {
    return assertThrows(OutsideRefusal.class, () -> match(upstream, claims));
  }

  @Test
  void anAccountCountsOnceItIsConnectedWhateverItsAddress() {
    assertThat(refusal("plain", verified(email)).reason()).isEqualTo("not_linked");

    matcher.connect(upstream("plain"), account(Map.of()), login);

    assertThat(match("plain", verified("alice@example.com")).login()).isEqualTo(login);
  }

  @Test
  void anAccountHasOnePerson() {
    matcher.connect(upstream("plain"), account(Map.of()), login);

    assertThatThrownBy(() -> matcher.connect(upstream("plain"), account(Map.of()), "alice"))
        .hasMessageContaining("tied to someone already");
    assertThat(match("plain", Map.of()).login()).isEqualTo(login);
  }

  @Test
  void onlyAVerifiedAddressOfOnePersonLinksAndOnlyItsFirstAccount() {
    for (Map<String, Object> claims :
        List.<Map<String, Object>>of(
            Map.of("email", email),
            Map.of("email", email, "email_verified", false),
            verified("shared@example.com"))) {
      assertThat(refusal("mailed", claims).reason()).isEqualTo("not_linked");
    }
    assertThat(match("mailed", verified(email)).login()).isEqualTo(login);
    outsideSubject = "another";
    assertThat(refusal("mailed", verified(email)).reason()).isEqualTo("not_linked");
  }

  @Test
  void anAccountThatWasSomeoneElsesDoesNotLinkByAddress() {
    matcher.connect(upstream("mailed"), account(Map.of()), login);
    accounts.removeAll(login);

    assertThat(refusal("mailed", verified("alice@example.com")).reason()).isEqualTo("not_linked");
  }

  @Test
  void aDisabledPersonIsRefused() {
    match("mailed", verified(email));
    provider.admin().change(login, user -> user.withDisabled(true));

    assertThat(refusal("mailed", verified(email)).reason()).isEqualTo("person_disabled");
  }

  @Test
  void groupsInObjectsAreReadAndThoseThatCannotBeRefuseTheSignIn() {
    assertThat(match("open", Map.of("teams", List.of(Map.of("name", "red")))).person().groups())
        .containsExactly("guests", "red");

    for (Map<String, Object> claims :
        List.<Map<String, Object>>of(
            Map.of("teams", List.of(Map.of("id", 7))),
            Map.of("teams", List.of("x".repeat(300))),
            Map.of("_claim_names", Map.of("teams", "src1")))) {
      assertThat(refusal("open", claims)).hasMessageContaining("in a way that cannot be read");
    }
  }

  @Test
  void provisioningNeverTakesOverALogin() {
    assertThat(
            Stream.of("ALICE", login, "client:job", "ali\u200bce")
                .map(taken -> refusal("named", Map.of("preferred_username", taken)).reason()))
        .containsExactly("not_linked", "not_linked", "bad_login", "bad_login");
    assertThat(refusal("named", Map.of("preferred_username", "a@b.test", "email", "a@b.test")))
        .hasMessageContaining("not verified");
    assertThat(match("named", Map.of("preferred_username", "newcomer")).login())
        .isEqualTo("newcomer");
  }

  @Test
  void provisioningNeverGivesAnothersAddress() {
    assertThat(match("open", verified("own@example.com")).person().email())
        .isEqualTo("own@example.com");
    assertThat(match("open", verified("alice@example.com")).person().email()).isEmpty();
  }

  @Test
  void aProviderChangesOnlyThePeopleWhomItHasCreated() {
    matcher.connect(upstream("open"), account(Map.of()), login);

    assertThat(match("open", Map.of("teams", "red")).person().groups()).containsExactly("sales");
  }
}
