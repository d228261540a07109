package dev.gatehouse.idp.oauth;

import static dev.gatehouse.idp.TestProvider.ISSUER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.idp.Reply;
import dev.gatehouse.idp.TestBrowser;
import dev.gatehouse.idp.TestClient;
import dev.gatehouse.idp.TestProvider;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TokenQueriesTest {
  private static final String USERINFO = ISSUER + "/v2/userinfo";

  @RegisterExtension
  static final TestProvider provider =
      new TestProvider(
          """
          x-web: &web {redirect-uris: ["${REDIRECT}"], grants: [authorization_code, refresh_token]}
          idp:
            clients:
              - {<<: *web, id: wiki, secret: "${HASH}", audience: api}
              - {<<: *web, id: blog, secret: "${HASH}"}
              - {<<: *web, id: spa}
              - {id: api, secret: "${HASH}", grants: [client_credentials], scopes: [openid]}
          """);

  private final TestClient wiki = provider.client("wiki");
  private final String login = provider.newPerson();
  private final TestBrowser person = provider.signedIn(login);
  private final Reply tokens = wiki.tokensFor(person, "openid profile email");
  private final String token = tokens.accessToken();

  private static Reply userinfo(String token) {
    return provider.browser().get(USERINFO, "Authorization: Bearer " + token);
  }

  @Test
  void userinfoAnswersGetAndPostWithBothSetsOfNames() {
    Reply info = userinfo(token);

    assertThat(Stream.of("sub", "id", "username", "preferred_username").map(info::text))
        .containsOnly(login);
    assertThat(
            Stream.of("first_name", "given_name", "last_name", "family_name", "email")
                .map(info::text))
        .containsExactly("Pat", "Pat", "van Dijk", "van Dijk", login + "@example.com");
    assertThat(info.body()).contains("\"groups\":[\"sales\"]");
    assertThat(provider.browser().post(USERINFO, "", "Authorization: Bearer " + token).json())
        .isEqualTo(info.json());
    assertThat(provider.browser().post(USERINFO, "access_token=" + token).json())
        .isEqualTo(info.json());
  }

  @Test
  void userinfoNeedsAPersonsAccessTokenWithTheScopeOpenid() {
    assertThat(userinfo(tokens.text("id_token")).status()).isEqualTo(401);
    assertThat(userinfo(wiki.tokensFor(person, "email").accessToken()).status()).isEqualTo(403);
    assertThat(
            userinfo(
                    provider
                        .client("api")
                        .token("client_credentials", "scope", "openid")
                        .accessToken())
                .status())
        .isEqualTo(403);
  }

  @Test
  void oneClientsTokenIsOfNoUseToAnother() {
    TestClient blog = provider.client("blog");

    for (String one : List.of(token, tokens.text("refresh_token"))) {
      assertThat(blog.seesActive(one)).isFalse();
      blog.post("/v2/tokenrevoke", "token", one);
      assertThat(wiki.seesActive(one)).isTrue();
    }
  }

  @Test
  void anAudienceCanInspectATokenButNotRevokeIt() {
    provider.client("api").post("/v2/tokenrevoke", "token", token);

    assertThat(provider.client("api").seesActive(token)).isTrue();
  }

  @Test
  void aPublicClientInspectsNothing() {
    assertThat(provider.client("spa").post("/v2/tokeninfo", "token", token).status())
        .isEqualTo(401);
  }

  @Test
  void aRevokedAccessTokenEndsAlone() {
    wiki.post("/v2/tokenrevoke", "token", token);

    assertThat(userinfo(token).status()).isEqualTo(401);
    assertThat(wiki.seesActive(wiki.refresh(tokens).accessToken())).isTrue();
  }

  @Test
  void aRevokedRefreshTokenTakesItsAccessTokensAlong() {
    wiki.post("/v2/tokenrevoke", "token", tokens.text("refresh_token"));

    assertThat(wiki.seesActive(token)).isFalse();
    assertThat(wiki.refresh(tokens).error()).isEqualTo("invalid_grant");
  }

  @Test
  void aReplacedRefreshTokenIsNotActive() {
    Reply next = wiki.refresh(tokens);

    assertThat(wiki.seesActive(tokens.text("refresh_token"))).isFalse();
    assertThat(wiki.seesActive(next.text("refresh_token"))).isTrue();
  }
}
