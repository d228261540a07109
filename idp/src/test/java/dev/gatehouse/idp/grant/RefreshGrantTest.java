package dev.gatehouse.idp.grant;

import static dev.gatehouse.idp.TestProvider.ISSUER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.observe.AuditEvent;
import dev.gatehouse.config.users.User;
import dev.gatehouse.idp.Reply;
import dev.gatehouse.idp.TestBrowser;
import dev.gatehouse.idp.TestClient;
import dev.gatehouse.idp.TestProvider;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RefreshGrantTest {
  @RegisterExtension
  static final TestProvider provider =
      new TestProvider(
          """
          x-web: &web {redirect-uris: ["${REDIRECT}"], grants: [authorization_code, refresh_token]}
          idp:
            clients:
              - {<<: *web, id: wiki, secret: "${HASH}"}
              - {<<: *web, id: spa}
              - {id: brief, redirect-uris: ["${REDIRECT}"], grants: [authorization_code]}
          """);

  private final TestClient wiki = provider.client("wiki");
  private final String login = provider.newPerson();
  private final TestBrowser person = provider.signedIn(login);

  private Reply refresh(Reply tokens, String scope) {
    return wiki.token(
        "refresh_token", "refresh_token", tokens.text("refresh_token"), "scope", scope);
  }

  @ParameterizedTest
  @ValueSource(strings = {"wiki", "spa"})
  void aRefreshRotatesAndReuseRevokesTheFamily(String id) throws Exception {
    TestClient client = provider.client(id);
    Reply first = client.tokensFor(person, "openid");
    Reply third = client.refresh(client.refresh(first));
    assertThat(third.claims("id_token"))
        .containsEntry("sub", login)
        .containsEntry("sid", first.claims("id_token").get("sid"));

    assertThat(client.refresh(first).error()).isEqualTo("invalid_grant");
    assertThat(client.refresh(third).error()).isEqualTo("invalid_grant");
    assertThat(provider.events()).extracting(AuditEvent::reason).contains("refresh_token_reused");
  }

  @Test
  void aRefreshCanNarrowItsScopeButNeverWidenIt() throws Exception {
    Reply tokens = wiki.tokensFor(person, "openid email");

    assertThat(refresh(tokens, "openid profile").error()).isEqualTo("invalid_scope");
    Reply narrow = refresh(tokens, "email");
    assertThat(narrow.claims("access_token")).containsEntry("scope", "email");
    assertThat(wiki.refresh(narrow).claims("id_token"))
        .as("the next has all again")
        .containsKey("email");
  }

  @Test
  void anotherClientCanNeitherUseNorSpoilAToken() {
    Reply tokens = wiki.tokensFor(person, "openid");

    assertThat(provider.client("spa").refresh(tokens).error()).isEqualTo("invalid_grant");
    assertThat(wiki.refresh(tokens).status()).isEqualTo(200);
  }

  @Test
  void aFamilyOutlastsItsSessionButNoRefreshLengthensItsLife() {
    Reply tokens = wiki.tokensFor(person, "openid");

    provider.pass(Duration.ofDays(29));
    Reply refreshed = wiki.refresh(tokens);
    provider.pass(Duration.ofDays(2));

    assertThat(wiki.refresh(refreshed).error()).isEqualTo("invalid_grant");
  }

  @Test
  void onlyOfflineAccessOutlastsASignOut() {
    Reply usual = wiki.tokensFor(person, "openid");
    Reply offline = wiki.tokensFor(person, "openid offline_access");
    person.press(ISSUER + "/v2/ui/logout");

    assertThat(wiki.refresh(usual).error()).isEqualTo("invalid_grant");
    assertThat(wiki.refresh(offline).status()).isEqualTo(200);
  }

  @Test
  void aPersonWhoseCredentialsHaveChangedMustSignInAgain() {
    Reply tokens = wiki.tokensFor(person, "openid");
    provider.context().stored().change(login, User::withNewEpoch);

    assertThat(wiki.refresh(tokens).description()).contains("must sign in again");
  }

  @Test
  void aClientWithoutTheGrantGetsNoRefreshToken() {
    assertThat(
            provider
                .client("brief")
                .tokensFor(person, "openid offline_access")
                .json()
                .propertyNames())
        .contains("access_token")
        .doesNotContain("refresh_token");
  }

  @Test
  void whatIsNoRefreshTokenIsRefused() {
    assertThat(wiki.token("refresh_token", "refresh_token", "a.b").error())
        .isEqualTo("invalid_grant");
    assertThat(wiki.token("refresh_token").error()).isEqualTo("invalid_request");
  }
}
