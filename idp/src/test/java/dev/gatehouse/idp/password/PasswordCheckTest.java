package dev.gatehouse.idp.password;

import static dev.gatehouse.idp.TestProvider.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Ascii;
import dev.gatehouse.config.observe.AuditEvent;
import dev.gatehouse.config.users.User;
import dev.gatehouse.idp.TestProvider;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.password.PasswordCheck.Accepted;
import dev.gatehouse.idp.password.PasswordCheck.Throttled;
import dev.gatehouse.idp.password.PasswordCheck.Wrong;
import jakarta.servlet.http.Cookie;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.mock.web.MockHttpServletResponse;

class PasswordCheckTest {
  private static final String HOME = "192.0.2.1";
  private static final String AWAY = "198.51.100.1";

  @RegisterExtension static final TestProvider provider = new TestProvider("");

  private final PasswordCheck check = new PasswordCheck(provider.context(), new Passwords(1));
  private final String login = provider.newPerson();

  private PasswordCheck.Result from(String address, String typed, String password) {
    return check.check(provider.exchange(address), typed, password);
  }

  private void guessFiveTimes(String address, String typed) {
    for (int guess = 0; guess < 5; guess++) {
      assertThat(from(address, typed, "wrong")).isInstanceOf(Wrong.class);
    }
  }

  @Test
  void theRightPasswordCountsForALoginInAnyLetterCaseUntilItIsDisabled() {
    assertThat(from(HOME, Ascii.toUpperCase(login), PASSWORD)).isInstanceOf(Accepted.class);
    provider.admin().change(login, user -> user.withDisabled(true));

    assertThat(from(HOME, login, PASSWORD)).isInstanceOf(Wrong.class);
    assertThat(provider.events())
        .extracting(AuditEvent::reason)
        .containsExactly("password_accepted", "wrong_password");
  }

  @Test
  void anUnknownLoginIsRefusedEvenWithThePasswordOfItsDecoyAndIsNotLogged() {
    assertThat(from(HOME, "nobody", PASSWORD)).isInstanceOf(Wrong.class);
    assertThat(provider.events()).extracting(AuditEvent::person).containsOnlyNulls();
  }

  @Test
  void fiveWrongPasswordsSlowDownAKnownAndAnUnknownLoginAlikeFromAnyNewAddress() {
    for (String typed : List.of(login, "nobody")) {
      guessFiveTimes(HOME, typed);
      assertThat(from(AWAY, Ascii.toUpperCase(typed), PASSWORD))
          .isEqualTo(new Throttled(Duration.ofSeconds(30)));
    }
    provider.pass(Duration.ofSeconds(30));
    assertThat(from(AWAY, login, PASSWORD)).isInstanceOf(Accepted.class);
  }

  @Test
  void guessingFromElsewhereDoesNotLockOutAUsualNetwork() {
    from(HOME, login, PASSWORD);
    guessFiveTimes(AWAY, login);

    assertThat(from(HOME, login, PASSWORD)).isInstanceOf(Accepted.class);
    assertThat(from(AWAY, login, PASSWORD)).isInstanceOf(Throttled.class);
  }

  @Test
  void guessingOnItsNetworkDoesNotLockOutAUsualBrowser() {
    PageExchange first = provider.exchange(HOME);
    check.rememberBrowser(first, provider.context().user(login));
    guessFiveTimes(HOME, login);

    Cookie[] cookies = ((MockHttpServletResponse) first.response()).getCookies();
    assertThat(check.check(provider.exchange(HOME, cookies), login, PASSWORD))
        .isInstanceOf(Accepted.class);
  }

  @Test
  void oneIpv6NetworkCannotTryManyLogins() {
    for (int i = 1; i <= 20; i++) {
      assertThat(from("2001:db8::" + i, "nobody" + i, "wrong")).isInstanceOf(Wrong.class);
    }

    assertThat(from("2001:db8::ff", login, PASSWORD)).isInstanceOf(Throttled.class);
    assertThat(from("2001:db8:0:1::ff", login, PASSWORD)).isInstanceOf(Accepted.class);
  }

  @Test
  void aNewStampEndsTheWait() {
    guessFiveTimes(HOME, login);
    provider.admin().change(login, User::withNewEpoch);

    assertThat(from(HOME, login, PASSWORD)).isInstanceOf(Accepted.class);
  }

  @Test
  void anAttemptThatFindsNoRoomIsNotCounted() {
    PasswordCheck full = new PasswordCheck(provider.context(), new Passwords(0));

    for (int i = 0; i < 21; i++) {
      assertThatThrownBy(() -> full.check(provider.exchange(HOME), login, PASSWORD))
          .isInstanceOf(Passwords.Busy.class);
    }
  }
}
