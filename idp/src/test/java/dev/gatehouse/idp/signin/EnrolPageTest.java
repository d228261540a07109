package dev.gatehouse.idp.signin;

import static dev.gatehouse.idp.TestProvider.ACCOUNT;
import static dev.gatehouse.idp.TestProvider.ISSUER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.idp.AuthenticatorApp;
import dev.gatehouse.idp.Reply;
import dev.gatehouse.idp.TestBrowser;
import dev.gatehouse.idp.TestProvider;
import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.factor.Factors;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class EnrolPageTest {
  private static final String ENROL = ISSUER + Endpoints.ENROL;

  @RegisterExtension static final TestProvider provider = new TestProvider("");

  private final Factors factors = new Factors(provider.context());
  private final String login = provider.newPerson();
  private final TestBrowser person = provider.signedIn(login);

  @Test
  void aFirstFactorNeedsARecentSignIn() {
    provider.pass(Duration.ofMinutes(31));

    assertThat(person.navigate(ENROL).body()).contains("name=\"password\"");
    assertThat(person.signIn(ENROL, login).body()).contains("Add a second factor");
  }

  @Test
  void aFurtherFactorNeedsARecentSecondFactor() throws Exception {
    AuthenticatorApp.enrol(provider, person);
    assertThat(person.navigate(ENROL).body()).contains("Add a second factor");

    provider.pass(Duration.ofMinutes(11));

    assertThat(person.navigate(ENROL).body()).contains("Confirm that it is you");
  }

  @Test
  void anOfferedSecretCountsOnlyInItsSession() throws Exception {
    Reply offer = provider.signedIn(login).navigate(ENROL);

    Reply reply =
        person.post(
            ENROL,
            TestBrowser.form(
                "_csrf",
                person.navigate(ENROL).field("_csrf"),
                "totp",
                offer.field("totp"),
                "code",
                AuthenticatorApp.scan(offer).code(provider.now())));

    assertThat(reply.status()).isEqualTo(400);
    assertThat(factors.of(login)).isEmpty();
  }

  @Test
  void aPasswordAloneChangesNoCredentialOnceThereIsAFactor() throws Exception {
    TestBrowser thief = provider.signedIn(login);
    Reply openedEarly = thief.navigate(ENROL);
    AuthenticatorApp.enrol(provider, person);
    String factor = thief.navigate(ACCOUNT).field("remove-factor");

    assertThat(
            List.of(
                thief.follow(
                    thief.submit(
                        openedEarly,
                        "code",
                        AuthenticatorApp.scan(openedEarly).code(provider.now()))),
                thief.navigate(ENROL),
                thief.navigate(ISSUER + Endpoints.PASSWORD),
                thief.press(ACCOUNT, "remove-factor", factor),
                thief.press(ACCOUNT, "new-codes", "yes"),
                thief.press(ACCOUNT, "connect", "plain")))
        .allSatisfy(page -> assertThat(page.body()).contains("Confirm that it is you"));
    assertThat(factors.of(login)).hasSize(1);
  }
}
