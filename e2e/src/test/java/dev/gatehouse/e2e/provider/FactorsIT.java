package dev.gatehouse.e2e.provider;

import static dev.gatehouse.e2e.provider.App.ACCOUNT;
import static dev.gatehouse.e2e.provider.App.ISSUER;
import static dev.gatehouse.e2e.provider.App.SHOP;
import static dev.gatehouse.e2e.provider.App.claims;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import dev.gatehouse.policy.facts.Person;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.web.util.HtmlUtils;

class FactorsIT extends OnEachStore {
  private static final String PAY = SHOP + "/pay?order=7";

  private String login;
  private Visitor person;

  @BeforeEach
  void signIn() throws IOException {
    login = newPerson();
    person = signedIn(login);
  }

  private Reply payWith(String code) throws IOException {
    return press(signedIn(login), PAY, "code", code);
  }

  @Test
  void aPageWithMfaAsksOnlyForWhatIsMissingAndThenOpens() throws Exception {
    assertThat(claims(app("wiki").tokensFor(person, "openid"), "id_token"))
        .containsEntry("acr", "single-factor")
        .containsEntry("amr", List.of("pwd"));
    Reply enrolment = person.navigate(PAY);
    Phone phone = Phone.scan(enrolment.body());
    Reply wrong = person.submit(enrolment, "code=12345");
    assertThat(Phone.scan(wrong.body())).as("the scanned key stays").isEqualTo(phone);
    Reply codes = person.submit(wrong, "code=" + phone.code(now()));
    person.navigate(
        HtmlUtils.htmlUnescape(Phone.all("href=\"(http[^\"]*)\">Continue", codes.body()).get(0)));
    assertThat(backend.last().second()).isEqualTo("/pay?order=7");

    product.pass(Duration.ofSeconds(30));
    Visitor other = signedIn(login);
    Reply question = other.navigate(PAY);
    assertThat(question.body()).contains("authenticator app").doesNotContain("name=\"password\"");
    Map<String, String> before = Map.copyOf(other.cookies("shop.test"));
    assertThat(follow(other, other.submit(question, "code=" + phone.code(now()))).body())
        .isEqualTo("ok");
    assertThat(other.location()).isEqualTo(PAY);
    assertThat(claims(app("wiki").tokensFor(other, "openid"), "id_token"))
        .containsEntry("acr", "mfa")
        .containsEntry("amr", List.of("pwd", "otp", "mfa"));
    other.cookies("shop.test").putAll(before);
    assertThat(other.get(ACCOUNT).status()).as("the cookie from before").isEqualTo(302);
  }

  @Test
  void guessingIsSlowedDownAcrossSessions() throws Exception {
    Phone phone = enrol(person);
    for (int i = 0; i < 5; i++) {
      assertThat(payWith("1234567").status()).isEqualTo(401);
    }
    assertThat(payWith(phone.code(now())).status()).isEqualTo(429);
    product.pass(Duration.ofSeconds(31));
    assertThat(payWith(phone.code(now())).body()).isEqualTo("ok");
  }

  @Test
  void aRecoveryCodeWorksOnce() throws Exception {
    String code = enrol(person).recoveryCodes().get(0);

    assertThat(payWith(code).body()).isEqualTo("ok");
    assertThat(payWith(code).status()).isEqualTo(401);
  }

  @Test
  void theRecoveryCodesGoWithTheLastFactor() throws Exception {
    enrol(person);
    String factor =
        Phone.all("name=\"remove-factor\" value=\"([^\"]*)\"", person.navigate(ACCOUNT).body())
            .get(0);

    assertThat(press(person, ACCOUNT, "remove-factor", factor).body())
        .contains("The factor is removed");
    assertThat(store.number("SELECT count(*) FROM recovery_codes WHERE subject = ?", login))
        .isZero();
  }

  @Test
  void aNewSignInNeedsTheSecondFactorAgain() throws Exception {
    enrol(person);
    person.callback(app("wiki").authorize("openid") + "&prompt=login", login);

    assertThat(person.navigate(PAY).body()).contains("Confirm that it is you");
  }

  @Test
  void aResetRemovesTheFactorsAndTheSessions() throws Exception {
    enrol(person);
    assertThat(admin.resetFactors(login)).isEqualTo(1);
    assertThat(person.get(ACCOUNT).status()).isEqualTo(302);
    assertThat(signedIn(login).navigate(PAY).body()).contains("Add a second factor");
  }

  @Test
  void noCodeIsAcceptedTwiceOrFarFromItsTime() throws Exception {
    Phone phone = enrol(person);
    assertThat(payWith(phone.code(now().minusSeconds(30))).status())
        .as("the one that enrolled")
        .isEqualTo(401);
    assertThat(payWith(phone.code(now().plusSeconds(90))).status()).isEqualTo(401);
    String code = phone.code(now().plusSeconds(30));
    assertThat(payWith(code).body()).isEqualTo("ok");
    assertThat(payWith(code).status()).isEqualTo(401);
  }

  @Test
  void aCodeByMailWorksOnceInTheSessionThatAskedAndOnlyAtTheEnrolledAddress() throws Exception {
    Reply sent = press(person, ISSUER + "/v2/ui/enrol", "mail", "send");
    assertThat(person.submit(sent, "mail-code=" + mailedCode()).body())
        .contains("Save your recovery codes");
    Visitor other = signedIn(login);
    Reply question = press(other, PAY, "mail", "send");
    assertThat(payWith(mailedCode()).status()).isEqualTo(401);
    assertThat(follow(other, other.submit(question, "code=" + mailedCode())).body())
        .isEqualTo("ok");
    assertThat(press(other, ISSUER + "/v2/ui/mfa", "code", mailedCode()).status()).isEqualTo(401);
    admin.change(
        login,
        old ->
            old.withProfile(
                new Person(login, "", "new@example.com", List.of(), Map.of(), Map.of()), "", ""));
    assertThat(press(signedIn(login), PAY, "mail", "send").body()).contains("cannot be used here");
  }

  private String mailedCode() throws Exception {
    MimeMessage last =
        Iterables.getLast(List.of(mail.getReceivedMessagesForDomain(login + "@example.com")));
    return Phone.all("(\\d{8})", (String) last.getContent()).get(0);
  }
}
