package dev.gatehouse.idp.signin;

import static dev.gatehouse.idp.TestProvider.ACCOUNT;
import static dev.gatehouse.idp.TestProvider.ISSUER;
import static dev.gatehouse.idp.TestProvider.REDIRECT;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Ascii;
import dev.gatehouse.idp.AuthenticatorApp;
import dev.gatehouse.idp.Reply;
import dev.gatehouse.idp.TestBrowser;
import dev.gatehouse.idp.TestProvider;
import dev.gatehouse.idp.core.Endpoints;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SecondFactorPageTest {
  @RegisterExtension
  static final TestProvider provider =
      new TestProvider(
          """
          idp: {clients: [{id: bank, mfa: true, redirect-uris: ["${REDIRECT}"]}]}
          """);

  private final String request = provider.client("bank").authorize("openid");
  private final String login = provider.newPerson();
  private final TestBrowser person = provider.signedIn(login);
  private AuthenticatorApp app;

  @BeforeEach
  void enrol() throws Exception {
    app = AuthenticatorApp.enrol(provider, person);
  }

  /** Types a code in a new session. */
  private Reply type(String code) {
    return provider.signedIn(login).press(request, "code", code);
  }

  private void assertOpens(String code) {
    assertThat(type(code).location()).startsWith(REDIRECT + "?code=");
  }

  @Test
  void noCodeIsAcceptedTwiceOrFarFromItsTime() throws Exception {
    assertThat(type(app.code(provider.now().minusSeconds(30))).status())
        .as("the one that enrolled")
        .isEqualTo(401);
    assertThat(type(app.code(provider.now().plusSeconds(90))).status()).isEqualTo(401);
    String code = app.code(provider.now().plusSeconds(30));
    assertOpens(code);
    assertThat(type(code).status()).isEqualTo(401);
  }

  @Test
  void guessingIsSlowedDownAcrossSessions() throws Exception {
    for (int i = 0; i < 5; i++) {
      assertThat(type("1234567").status()).isEqualTo(401);
    }

    assertThat(type(app.code(provider.now())).status()).isEqualTo(429);
    provider.pass(Duration.ofSeconds(31));
    assertOpens(app.code(provider.now()));
  }

  @Test
  void aRecoveryCodeWorksOnceForItsOwnerUntilNewOnesAreMade() throws Exception {
    List<String> codes = app.recoveryCodes();
    AuthenticatorApp anothers =
        AuthenticatorApp.enrol(provider, provider.signedIn(provider.newPerson()));
    assertThat(codes).hasSize(10);

    assertThat(type(anothers.recoveryCodes().get(0)).status()).isEqualTo(401);
    assertOpens(Ascii.toLowerCase(codes.get(0)));
    assertThat(type(codes.get(0)).status()).isEqualTo(401);
    assertThat(person.press(ACCOUNT, "new-codes", "yes").body())
        .contains("Save your recovery codes");
    assertThat(type(codes.get(1)).status()).isEqualTo(401);
  }

  @Test
  void aFactorFromBeforeANewSignInDoesNotDo() {
    assertThat(person.get(request).location()).startsWith(REDIRECT + "?code=");

    person.signIn(ISSUER + Endpoints.SIGN_IN, login);

    assertThat(person.navigate(request).body()).contains("Confirm that it is you");
  }
}
