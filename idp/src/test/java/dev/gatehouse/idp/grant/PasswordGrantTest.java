package dev.gatehouse.idp.grant;

import static dev.gatehouse.idp.TestProvider.ISSUER;
import static dev.gatehouse.idp.TestProvider.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.users.User;
import dev.gatehouse.idp.AuthenticatorApp;
import dev.gatehouse.idp.Reply;
import dev.gatehouse.idp.TestBrowser;
import dev.gatehouse.idp.TestClient;
import dev.gatehouse.idp.TestProvider;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class PasswordGrantTest {
  private static final String YAML =
      """
      idp:
        clients: [{id: script, secret: "${HASH}", grants: [password, refresh_token]}]
      """;

  @RegisterExtension static final TestProvider provider = new TestProvider(YAML);

  private final TestClient script = provider.client("script");
  private final String login = provider.newPerson();

  private Reply ask(String username, String password) {
    return script.token("password", "username", username, "password", password);
  }

  private static Reply withHeader(String header, String clientSecret) {
    return provider
        .browser()
        .post(
            ISSUER + "/v2/token",
            "grant_type=password&client_id=script"
                + (clientSecret == null
                    ? ""
                    : "&" + TestBrowser.form("client_secret", clientSecret)),
            header);
  }

  @Test
  void theRightPasswordGivesTokensForOneFactorWithoutOfflineAccess() throws Exception {
    Reply tokens = ask(login, PASSWORD);

    assertThat(tokens.claims("id_token"))
        .containsEntry("sub", login)
        .containsEntry("amr", List.of("pwd"));
    assertThat(tokens.text("scope")).doesNotContain("offline_access");
    assertThat(script.refresh(tokens).status()).isEqualTo(200);
  }

  @Test
  void aWrongPasswordAndAPersonWithoutOneAreRefused() {
    provider.admin().add(User.blank("service", Set.of()));

    assertThat(ask(login, "wrong").error()).isEqualTo("invalid_grant");
    assertThat(ask("service", "x").error()).isEqualTo("invalid_grant");
  }

  @Test
  void thePersonCanBeInTheHeaderIfTheClientsSecretIsInTheForm() throws Exception {
    String header = TestClient.basic(login, PASSWORD);

    assertThat(withHeader(header, null).status()).isEqualTo(401);
    assertThat(withHeader(header, PASSWORD).claims("access_token")).containsEntry("sub", login);
    assertThat(withHeader("Authorization: Basic !", PASSWORD).description())
        .contains("not a Base64 name and password");
  }

  @Test
  void aPasswordNeverPassesASecondFactor() throws Exception {
    AuthenticatorApp.enrol(provider, provider.signedIn(login));

    assertThat(ask(login, PASSWORD).description()).contains("second factor");
    assertThat(withHeader(TestClient.basic(login, PASSWORD), PASSWORD).description())
        .contains("second factor");
  }

  @Test
  void whereAllNeedASecondFactorItServesNobody() throws Exception {
    provider.reload(YAML + "  mfa: always");
    Reply reply = ask(login, PASSWORD);
    provider.reload(YAML);

    assertThat(reply.description()).contains("second factor");
  }

  @Test
  void guessesAreSlowed() {
    for (int guess = 0; guess < 5; guess++) {
      ask(login, "wrong");
    }

    assertThat(ask(login, PASSWORD).description()).contains("Too many attempts");
  }
}
