package dev.gatehouse.idp.account;

import static dev.gatehouse.idp.TestProvider.ACCOUNT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.idp.AuthenticatorApp;
import dev.gatehouse.idp.Reply;
import dev.gatehouse.idp.TestBrowser;
import dev.gatehouse.idp.TestClient;
import dev.gatehouse.idp.TestProvider;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class AccountPageTest {
  @RegisterExtension
  static final TestProvider provider =
      new TestProvider(
          """
          idp: {clients: [{id: blog, consent: true, redirect-uris: ["${REDIRECT}"], grants: [authorization_code, refresh_token]}]}
          """);

  private final String login = provider.newPerson();
  private final TestBrowser person = provider.signedIn(login);
  private final TestBrowser other = provider.signedIn(login);
  private final TestBrowser stranger = provider.signedIn(provider.newPerson());

  @Test
  void aPersonEndsOneOfTheirOwnSessionsAndNobodyElses() {
    String id = person.navigate(ACCOUNT).field("end-session");

    stranger.press(ACCOUNT, "end-session", id);
    assertThat(other.isSignedIn()).isTrue();
    person.press(ACCOUNT, "end-session", id);
    assertThat(other.isSignedIn()).isFalse();
  }

  @Test
  void aPersonEndsAllTheirOtherSessionsAtOnce() {
    person.press(ACCOUNT, "end-others", "yes");

    assertThat(List.of(person, other, stranger))
        .extracting(TestBrowser::isSignedIn)
        .containsExactly(true, false, true);
  }

  @Test
  void aRevokedApplicationLosesItsTokensAndItsConsent() {
    TestClient blog = provider.client("blog");
    Reply tokens =
        blog.redeem(TestClient.codeIn(person.press(blog.authorize("openid"), "answer", "allow")));

    person.press(ACCOUNT, "revoke", "blog");

    assertThat(blog.refresh(tokens).error()).isEqualTo("invalid_grant");
    assertThat(person.navigate(blog.authorize("openid")).body()).contains("Allow access?");
  }

  @Test
  void nobodyRemovesAnothersFactor() throws Exception {
    AuthenticatorApp.enrol(provider, person);
    String factor = person.navigate(ACCOUNT).field("remove-factor");

    assertThat(stranger.press(ACCOUNT, "remove-factor", factor).body()).contains("no longer there");
    assertThat(person.press(ACCOUNT, "remove-factor", factor).body())
        .contains("The factor is removed");
  }
}
