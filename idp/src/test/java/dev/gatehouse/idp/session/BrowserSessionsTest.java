package dev.gatehouse.idp.session;

import static dev.gatehouse.idp.TestProvider.ISSUER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.idp.AuthenticatorApp;
import dev.gatehouse.idp.TestBrowser;
import dev.gatehouse.idp.TestProvider;
import dev.gatehouse.idp.core.Endpoints;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class BrowserSessionsTest {
  private static final String COOKIE = "gatehouse_idp";

  @RegisterExtension static final TestProvider provider = new TestProvider("");

  private final String login = provider.newPerson();
  private final TestBrowser person = provider.signedIn(login);
  private final String cookie = person.cookies().get(COOKIE);
  private final String id = cookie.substring(0, cookie.indexOf('.'));

  private static boolean opens(String cookie) {
    TestBrowser browser = provider.browser();
    browser.cookies().put(COOKIE, cookie);
    return browser.isSignedIn();
  }

  @Test
  void aSessionNeedsItsSecretNotJustTheIdThatTokensShow() {
    assertThat(List.of(cookie, id + ".guess", id + ".", id))
        .map(BrowserSessionsTest::opens)
        .containsExactly(true, false, false, false);
  }

  @Test
  void signingInAgainKeepsTheIdAndReplacesTheSecret() {
    person.signIn(ISSUER + Endpoints.SIGN_IN, login);

    assertThat(person.cookies().get(COOKIE)).startsWith(id + ".");
    assertThat(opens(cookie)).isFalse();
  }

  @Test
  void signingInAsSomeoneElseEndsTheEarlierSession() {
    person.signIn(ISSUER + Endpoints.SIGN_IN, provider.newPerson());

    assertThat(person.cookies().get(COOKIE)).doesNotStartWith(id);
    assertThat(opens(cookie)).isFalse();
  }

  @Test
  void aCopyOfTheCookieGainsNothingFromASecondFactor() throws Exception {
    AuthenticatorApp.enrol(provider, person);

    assertThat(person.isSignedIn()).isTrue();
    assertThat(opens(cookie)).isFalse();
  }
}
