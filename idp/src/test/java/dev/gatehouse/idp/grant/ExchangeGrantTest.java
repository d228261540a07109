package dev.gatehouse.idp.grant;

import static dev.gatehouse.idp.TestClient.URN;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ObjectArrays;
import dev.gatehouse.idp.Reply;
import dev.gatehouse.idp.TestBrowser;
import dev.gatehouse.idp.TestClient;
import dev.gatehouse.idp.TestProvider;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ExchangeGrantTest {
  private static final String ACCESS_TOKEN = "urn:ietf:params:oauth:token-type:access_token";

  @RegisterExtension
  static final TestProvider provider =
      new TestProvider(
          """
          idp:
            clients:
              - {id: wiki, secret: "${HASH}", redirect-uris: ["${REDIRECT}"], audience: api}
              - {id: blog, secret: "${HASH}", redirect-uris: ["${REDIRECT}"]}
              - {id: job, secret: "${HASH}", grants: [client_credentials], scopes: [read], audience: api}
              - {id: api, secret: "${HASH}", grants: [token-exchange], audience: [stock, mail], scopes: [openid, profile, email]}
          """);

  private final TestClient api = provider.client("api");
  private final String login = provider.newPerson();
  private final TestBrowser person = provider.signedIn(login);
  private final Reply tokens = provider.client("wiki").tokensFor(person, "openid email");
  private final String token = tokens.accessToken();

  private Reply exchange(String subject, String... more) {
    return api.token(
        URN + "token-exchange",
        ObjectArrays.concat(
            new String[] {"subject_token", subject, "subject_token_type", ACCESS_TOKEN},
            more,
            String.class));
  }

  @Test
  void theNewTokenNamesItsActorAndEndsNoLaterThanTheOld() throws Exception {
    provider.pass(Duration.ofMinutes(2));

    assertThat(exchange(token, "scope", "email", "audience", "stock").claims("access_token"))
        .containsEntry("sub", login)
        .containsEntry("scope", "email")
        .containsEntry("aud", "stock")
        .containsEntry("act", Map.of("sub", "client:api"))
        .containsEntry("exp", tokens.claims("access_token").get("exp"));
  }

  @Test
  void anExchangeNeverWidensScopeOrAudience() {
    assertThat(exchange(token, "scope", "profile").error()).isEqualTo("invalid_scope");
    assertThat(exchange(exchange(token, "scope", "email").accessToken(), "scope", "openid").error())
        .isEqualTo("invalid_scope");
    assertThat(exchange(token, "audience", "bank").error()).isEqualTo("invalid_target");
    assertThat(exchange(token, "resource", "bank").error()).isEqualTo("invalid_target");
  }

  @Test
  void onlyAnAccessTokenThatIsMeantForTheClientIsExchanged() {
    assertThat(exchange(tokens.text("id_token")).error()).isEqualTo("invalid_request");
    assertThat(exchange(provider.client("blog").tokensFor(person, "openid").accessToken()).error())
        .isEqualTo("invalid_request");
  }

  @Test
  void anActorsTokenMustBeTheClientsOwn() {
    String foreign = provider.client("job").token("client_credentials").accessToken();

    assertThat(exchange(token, "actor_token", foreign, "actor_token_type", ACCESS_TOKEN).error())
        .isEqualTo("invalid_request");
  }

  @Test
  void aTokenEndsWithTheOneThatItCameFrom() {
    String exchanged = exchange(token).accessToken();
    assertThat(api.seesActive(exchanged)).isTrue();

    provider.client("wiki").post("/v2/tokenrevoke", "token", token);

    assertThat(api.seesActive(exchanged)).isFalse();
  }

  @Test
  void aChainOfExchangesEnds() {
    String last = token;
    for (int i = 0; i < 10; i++) {
      last = exchange(last).accessToken();
    }

    assertThat(exchange(last).description()).contains("too many exchanges");
  }

  @Test
  void aMalformedRequestIsRefusedForItsCause() {
    assertThat(
            exchange(
                    token, "requested_token_type", "urn:ietf:params:oauth:token-type:refresh_token")
                .description())
        .contains("only an access token");
    assertThat(
            api.token(URN + "token-exchange", "subject_token", token, "subject_token_type", "urn:x")
                .description())
        .contains("subject_token_type must be");
    assertThat(api.token(URN + "token-exchange", "subject_token_type", ACCESS_TOKEN).description())
        .contains("subject_token is missing");
  }
}
