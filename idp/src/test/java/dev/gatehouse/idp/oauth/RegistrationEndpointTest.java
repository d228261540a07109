package dev.gatehouse.idp.oauth;

import static dev.gatehouse.idp.TestProvider.ISSUER;
import static dev.gatehouse.idp.TestProvider.REDIRECT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.idp.Reply;
import dev.gatehouse.idp.TestBrowser;
import dev.gatehouse.idp.TestClient;
import dev.gatehouse.idp.TestProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegistrationEndpointTest {
  private static final String GOOD =
      "{\"client_name\": \"New\", \"redirect_uris\": [\"" + REDIRECT + "\"]}";

  @RegisterExtension
  static final TestProvider provider =
      new TestProvider(
          """
          idp:
            registration: true
            clients: [{id: job, secret: "${HASH}", grants: [client_credentials], scopes: [read, write, client.create]}]
          """);

  private final String initial = token("client.create read");

  private static String token(String scope) {
    return provider.client("job").token("client_credentials", "scope", scope).accessToken();
  }

  private static Reply register(String token, String json) {
    return provider
        .browser()
        .send(
            "POST",
            ISSUER + "/v2/register",
            "application/json",
            json,
            "Authorization: Bearer " + token);
  }

  private TestClient registered() {
    Reply reply = register(initial, GOOD);
    return new TestClient(provider, reply.text("client_id"), reply.text("client_secret"));
  }

  @Test
  void registeringNeedsATokenWithTheScopeAndUsesItUp() {
    assertThat(register("none", GOOD).status()).isEqualTo(401);
    assertThat(register(token("read"), GOOD).status()).isEqualTo(403);
    assertThat(register(initial, GOOD).status()).isEqualTo(201);
    assertThat(register(initial, GOOD).status()).isEqualTo(401);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          "grant_types": ["password"]                                   | grant_types can hold only
          "grant_types": ["client_credentials"], "token_endpoint_auth_method": "none" | needs a secret
          "response_types": ["token"]                                   | response_types
          "scope": "write"                                              | scope can hold only
          "scope": "client.create"                                      | scope can hold only
          "backchannel_logout_uri": "https://other.test/"               | backchannel_logout_uri
          "post_logout_redirect_uris": ["javascript://a/%0aalert(1)"]   | whole addresses
          "post_logout_redirect_uris": ["http://example.com/"]          | http only on loopback
          "token_endpoint_auth_method": 1                               | must be text
          oops                                                          | a JSON object
          """)
  void badMetadataIsRefusedAndCostsNoToken(String member, String cause) {
    Reply reply = register(initial, GOOD.replace("{", "{" + member + ","));

    assertThat(reply.status()).isEqualTo(400);
    assertThat(reply.description()).contains(cause);
    assertThat(register(initial, GOOD).status()).isEqualTo(201);
  }

  @Test
  void aRegisteredClientCannotHaveStrangersRedirectedToIt() {
    String faulty = registered().authorize("no-such-scope");

    assertThat(provider.browser().get(faulty).status()).isEqualTo(400);
    assertThat(provider.signedIn(provider.newPerson()).get(faulty).location())
        .contains("invalid_scope");
  }

  @Test
  void aRegisteredClientNeedsConsentAndItsSecret() {
    TestClient client = registered();
    TestBrowser person = provider.signedIn(provider.newPerson());
    assertThat(person.navigate(client.authorize("openid")).body()).contains("Allow access?");

    String code = TestClient.codeIn(person.press(client.authorize("openid"), "answer", "allow"));

    assertThat(client.withSecret("wrong").redeem(code).status()).isEqualTo(401);
    assertThat(client.redeem(code).status()).isEqualTo(200);
  }
}
