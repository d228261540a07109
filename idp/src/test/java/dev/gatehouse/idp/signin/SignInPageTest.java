package dev.gatehouse.idp.signin;

import static dev.gatehouse.idp.TestProvider.ACCOUNT;
import static dev.gatehouse.idp.TestProvider.ISSUER;
import static dev.gatehouse.idp.TestProvider.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.idp.Reply;
import dev.gatehouse.idp.TestBrowser;
import dev.gatehouse.idp.TestProvider;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SignInPageTest {
  @RegisterExtension static final TestProvider provider = new TestProvider("");

  private final String login = provider.newPerson();
  private final TestBrowser browser = provider.browser();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "//evil.test",
        "https://evil.test/",
        "/../../x",
        "/v2/ui/logout",
        "/v2/ui/device?malformed"
      })
  void aSignInLeadsOnlyToOneOfOurDestinations(String next) {
    Reply form = browser.navigate(ISSUER + "/v2/ui/login?" + TestBrowser.form("next", next));

    assertThat(browser.submit(form, "username", login, "password", PASSWORD).location())
        .isEqualTo(ACCOUNT);
  }

  @Test
  void aWrongPasswordAndAnUnknownLoginGetTheSameAnswerAndNoSession() {
    for (String typed : List.of(login, "nobody")) {
      Reply reply = browser.press(ACCOUNT, "username", typed, "password", "wrong");
      assertThat(reply.status()).isEqualTo(401);
      assertThat(reply.body()).contains("The username or password is not right.");
    }
    assertThat(browser.isSignedIn()).isFalse();
  }
}
