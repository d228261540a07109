package dev.gatehouse.idp.factor;

import static dev.gatehouse.idp.TestProvider.ACCOUNT;
import static dev.gatehouse.idp.TestProvider.ISSUER;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import dev.gatehouse.idp.AuthenticatorApp;
import dev.gatehouse.idp.Reply;
import dev.gatehouse.idp.TestBrowser;
import dev.gatehouse.idp.TestProvider;
import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.policy.facts.Person;
import jakarta.mail.internet.MimeMessage;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class MailCodesTest {
  private static final String ENROL = ISSUER + Endpoints.ENROL;
  private static final String SECOND_FACTOR = ISSUER + Endpoints.SECOND_FACTOR;
  private static final GreenMail server = new GreenMail(new ServerSetup(0, "127.0.0.1", "smtp"));

  @RegisterExtension static final TestProvider provider = new TestProvider("");

  private final String login = provider.newPerson();
  private final TestBrowser person = provider.signedIn(login);

  @BeforeAll
  static void start() throws Exception {
    server.start();
    provider.reload(
        "smtp: {host: 127.0.0.1, port: "
            + server.getSmtp().getPort()
            + ", tls: none, from: 'Shop <login@example.com>'}");
  }

  @AfterAll
  static void stop() {
    server.stop();
  }

  private String mailedCode() throws Exception {
    MimeMessage last =
        Iterables.getLast(List.of(server.getReceivedMessagesForDomain(login + "@example.com")));
    return ((String) last.getContent()).replaceFirst("(?s).*?(\\d{8}).*", "$1");
  }

  private void enrol() throws Exception {
    Reply sent = person.press(ENROL, "mail", "send");
    assertThat(person.submit(sent, "mail-code", mailedCode()).body())
        .contains("Save your recovery codes");
  }

  @Test
  void aCodeWorksOnceInTheSessionThatAsked() throws Exception {
    enrol();
    TestBrowser other = provider.signedIn(login);
    Reply question = other.press(SECOND_FACTOR, "mail", "send");

    assertThat(provider.signedIn(login).press(SECOND_FACTOR, "code", mailedCode()).status())
        .isEqualTo(401);
    assertThat(other.submit(question, "code", mailedCode()).location()).isEqualTo(ACCOUNT);
    assertThat(other.press(SECOND_FACTOR, "code", mailedCode()).status()).isEqualTo(401);
  }

  @Test
  void aCodeLastsTenMinutes() throws Exception {
    Reply sent = person.press(ENROL, "mail", "send");
    provider.pass(Duration.ofMinutes(10));

    assertThat(person.submit(sent, "mail-code", mailedCode()).status()).isEqualTo(400);
  }

  @Test
  void aChangedAddressIsNoFactor() throws Exception {
    enrol();
    provider
        .admin()
        .change(
            login,
            old ->
                old.withProfile(
                    new Person(login, "", "new@example.com", List.of(), Map.of(), Map.of()),
                    "",
                    ""));

    assertThat(provider.signedIn(login).press(SECOND_FACTOR, "mail", "send").body())
        .contains("cannot be used here");
  }

  @Test
  void mailIsNoFactorUntilItIsEnrolled() throws Exception {
    AuthenticatorApp.enrol(provider, person);

    assertThat(provider.signedIn(login).press(SECOND_FACTOR, "mail", "send").body())
        .contains("cannot be used here");
  }

  @Test
  void codesCannotBeSentWithoutEnd() {
    for (int i = 0; i < 5; i++) {
      assertThat(person.press(ENROL, "mail", "send").status()).isEqualTo(200);
    }

    assertThat(person.press(ENROL, "mail", "send").body()).contains("Too many attempts");
  }

  @Test
  void aCodeCannotBeGuessedAtEnrolment() throws Exception {
    Reply sent = person.press(ENROL, "mail", "send");
    for (int guess = 0; guess < 5; guess++) {
      assertThat(person.submit(sent, "mail-code", "0").status()).isEqualTo(400);
    }

    assertThat(person.submit(sent, "mail-code", mailedCode()).status()).isEqualTo(429);
  }
}
