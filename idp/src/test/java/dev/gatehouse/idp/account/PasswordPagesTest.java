package dev.gatehouse.idp.account;

import static dev.gatehouse.idp.TestProvider.ACCOUNT;
import static dev.gatehouse.idp.TestProvider.ISSUER;
import static dev.gatehouse.idp.TestProvider.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.idp.Reply;
import dev.gatehouse.idp.TestBrowser;
import dev.gatehouse.idp.TestProvider;
import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.ticket.Tickets;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PasswordPagesTest {
  private static final String PAGE = ISSUER + Endpoints.PASSWORD;
  private static final String NEW = "a new pässword";

  @RegisterExtension
  static final TestProvider provider =
      new TestProvider(
          """
          users: [{login: alice, password: "${HASH}"}]
          idp: {clients: [{id: script, secret: "${HASH}", grants: [password]}]}
          """);

  private final String login = provider.newPerson();
  private final TestBrowser guest = provider.browser();

  private String invite() {
    return new Invitations(provider.context(), new Tickets(provider.context()))
        .invite(provider.context().user(login));
  }

  private Reply grant(String password) {
    return provider.client("script").token("password", "username", login, "password", password);
  }

  @Test
  void anInvitationSetsAPasswordOnce() {
    Reply form = guest.navigate(invite());

    assertThat(guest.submit(form, "password", NEW, "again", NEW).body())
        .contains("Your password is set");

    assertThat(guest.submit(form, "password", "another one", "again", "another one").status())
        .isEqualTo(400);
    assertThat(guest.press(ACCOUNT, "username", login, "password", NEW).body())
        .contains("Your account");
  }

  @Test
  void onlyTheLatestInvitationCountsAndOnlyForThreeDays() {
    String replaced = invite();
    String link = invite();

    assertThat(guest.navigate(replaced).status()).isEqualTo(400);
    assertThat(guest.navigate(link).status()).isEqualTo(200);
    provider.pass(Duration.ofDays(3));
    assertThat(guest.navigate(link).status()).isEqualTo(400);
  }

  @ParameterizedTest
  @CsvSource({
    "short, short, 8 to 1024",
    "a new password, a new password!, differ",
    "abababab, abababab, too easy"
  })
  void aPasswordThatWillNotDoIsRefusedAndCostsNoInvitation(
      String password, String again, String cause) {
    String link = invite();

    assertThat(guest.press(link, "password", password, "again", again).body()).contains(cause);
    assertThat(guest.navigate(link).status()).isEqualTo(200);
  }

  @Test
  void aChangeNeedsTheCurrentPasswordAndKeepsOnlyItsOwnSession() {
    TestBrowser person = provider.signedIn(login);
    TestBrowser other = provider.signedIn(login);

    assertThat(person.press(PAGE, "current", "wrong", "password", NEW, "again", NEW).status())
        .isEqualTo(401);
    assertThat(person.press(PAGE, "current", PASSWORD, "password", NEW, "again", NEW).status())
        .isEqualTo(200);

    assertThat(person.isSignedIn()).isTrue();
    assertThat(other.isSignedIn()).isFalse();
    assertThat(guest.signIn(ACCOUNT, login).status()).isEqualTo(401);
  }

  @Test
  void aPasswordInTheFileIsNotChangedHere() {
    assertThat(provider.signedIn("alice").navigate(PAGE).status()).isEqualTo(403);
  }

  @Test
  void guessesAreSlowedOnThePageAndHaveAnotherCountThanTheGrants() {
    TestBrowser person = provider.signedIn(login);
    for (int guess = 0; guess < 5; guess++) {
      assertThat(person.press(PAGE, "current", "wrong").status()).isEqualTo(401);
    }

    assertThat(person.press(PAGE, "current", PASSWORD, "password", NEW, "again", NEW).status())
        .isEqualTo(429);
    assertThat(grant(PASSWORD).status()).isEqualTo(200);
  }
}
