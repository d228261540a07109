package dev.gatehouse.idp.factor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.idp.AuthenticatorApp;
import dev.gatehouse.idp.TestProvider;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.pages.EnrolForm;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TotpTest {
  @RegisterExtension static final TestProvider provider = new TestProvider("");

  private final Factors factors = new Factors(provider.context());
  private final Totp totp = new Totp(provider.context(), factors);
  private final String login = provider.newPerson();
  private final ProviderSession session =
      new ProviderSession("id", provider.context().user(login), provider.proof(login));
  private final EnrolForm.Authenticator offer = totp.offer(session, "");
  private final AuthenticatorApp app =
      new AuthenticatorApp(offer.secret().replace(" ", ""), List.of());

  private Factor enrol() throws Exception {
    Factor factor = totp.confirm(session, offer.sealed(), app.code(provider.now())).orElseThrow();
    factors.add(session.proof(), factor);
    provider.pass(Duration.ofMinutes(5));
    return factor;
  }

  @ParameterizedTest
  @CsvSource({"-60, false", "-30, true", "0, true", "30, true", "60, false"})
  void aPhonesClockMayBeOffByOneStep(int seconds, boolean accepted) throws Exception {
    enrol();

    assertThat(totp.spend(login, app.code(provider.now().plusSeconds(seconds))))
        .isEqualTo(accepted);
  }

  @Test
  void aCodeVoidsThoseBeforeIt() throws Exception {
    enrol();

    assertThat(totp.spend(login, app.code(provider.now()))).isTrue();
    assertThat(totp.spend(login, app.code(provider.now().minusSeconds(30)))).isFalse();
  }

  @Test
  void aStoredSecretOpensOnlyForItsPerson() throws Exception {
    Factor stored = enrol();
    String other = provider.newPerson();
    factors.add(
        provider.proof(other),
        new Factor("copy", Factor.Kind.TOTP, "", stored.content(), 0, provider.now()));

    assertThat(stored.content()).doesNotContain(app.secret());
    assertThat(totp.spend(other, app.code(provider.now()))).isFalse();
  }
}
