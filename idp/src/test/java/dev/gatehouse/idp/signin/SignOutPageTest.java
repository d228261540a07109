package dev.gatehouse.idp.signin;

import static dev.gatehouse.idp.TestProvider.ACCOUNT;
import static dev.gatehouse.idp.TestProvider.ISSUER;
import static dev.gatehouse.idp.TestProvider.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.idp.Reply;
import dev.gatehouse.idp.TestBrowser;
import dev.gatehouse.idp.TestClient;
import dev.gatehouse.idp.TestProvider;
import dev.gatehouse.idp.core.Endpoints;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SignOutPageTest {
  private static final String LOGOUT = ISSUER + Endpoints.LOGOUT;

  @RegisterExtension
  static final TestProvider provider =
      new TestProvider(
          """
          x-web: &web {secret: "${HASH}", redirect-uris: ["${REDIRECT}"], grants: [authorization_code, refresh_token, password]}
          idp:
            clients:
              - {<<: *web, id: wiki, post-logout-redirect-uris: ["https://wiki.test/bye"]}
              - {<<: *web, id: blog}
          """);

  private final TestClient wiki = provider.client("wiki");
  private final String login = provider.newPerson();
  private final TestBrowser person = provider.signedIn(login);
  private final String hinted =
      LOGOUT + "?id_token_hint=" + wiki.tokensFor(person, "openid").text("id_token");

  @Test
  void aHintEndsItsSessionAtOnceAndLeadsOnlyToARegisteredAddress() {
    TestBrowser other = provider.signedIn(login);
    String back = hinted + "&state=s&post_logout_redirect_uri=https://wiki.test/";

    assertThat(provider.browser().get(back + "bye").location())
        .isEqualTo("https://wiki.test/bye?state=s");

    assertThat(person.isSignedIn()).isFalse();
    assertThat(other.isSignedIn()).isTrue();
    assertThat(person.get(back + "other").location()).isNull();
  }

  @Test
  void aGlobalSignOutEndsEveryBrowserButAnOldTokenCannotAskForOne() {
    TestBrowser other = provider.signedIn(login);
    Reply offline = wiki.tokensFor(other, "openid offline_access");

    person.get(hinted + "&global_logout=true");

    assertThat(other.isSignedIn()).isFalse();
    assertThat(wiki.refresh(offline).error()).isEqualTo("invalid_grant");
    TestBrowser later = provider.signedIn(login);
    person.get(hinted + "&global_logout=true");
    assertThat(later.isSignedIn()).isTrue();
  }

  @Test
  void aTokenWithoutASessionCanSignOutEverywhereOnce() {
    Reply tokens = wiki.token("password", "username", login, "password", PASSWORD);
    Reply others = wiki.token("password", "username", login, "password", PASSWORD);
    String global = LOGOUT + "?global_logout=true&id_token_hint=" + tokens.text("id_token");

    assertThat(provider.browser().get(global).status()).isEqualTo(200);
    assertThat(wiki.refresh(others).error()).isEqualTo("invalid_grant");
    assertThat(provider.browser().get(global).body()).contains("not signed out everywhere");
  }

  @Test
  void anotherSitesFormCannotSignAnyoneOut() {
    assertThat(person.follow(person.post(LOGOUT, "global_logout=true")).body())
        .contains("Sign out on all devices?");
    assertThat(person.post(LOGOUT, "_csrf=guess").status()).isEqualTo(403);
    assertThat(person.isSignedIn()).isTrue();
  }

  @Test
  void aHintForAnotherClientThanTheNamedOneEndsNothing() {
    assertThat(person.get(hinted + "&client_id=blog").body()).contains("<form");
    assertThat(person.isSignedIn()).isTrue();
  }

  @Test
  void aScriptsSignOutWithAWrongHintNeitherSeesNorRemovesTheSession() {
    TestBrowser pat = provider.browser();
    provider.admin().rename(login, "pat-van-dijk");
    pat.signIn(ACCOUNT, "pat-van-dijk");

    Reply reply = pat.get(LOGOUT + "?id_token_hint=x", "Sec-Fetch-Dest: empty");

    assertThat(reply.body()).doesNotContain("_csrf", "pat-van-dijk");
    assertThat(reply.header("Set-Cookie")).isNull();
    assertThat(pat.get(ACCOUNT).body()).contains("pat-van-dijk");
  }

  @Test
  void aSignOutThatTheStoreRefusesEndsTheSessionAllTheSame() {
    Map<String, String> cookies = Map.copyOf(person.cookies());
    Runnable repair = provider.refuse("DELETE ON sessions");
    Reply reply = person.get(hinted);
    repair.run();

    assertThat(reply.status()).isEqualTo(503);
    assertThat(reply.body()).contains("You are signed out in this browser");
    person.cookies().putAll(cookies);
    assertThat(person.isSignedIn()).isFalse();
  }
}
