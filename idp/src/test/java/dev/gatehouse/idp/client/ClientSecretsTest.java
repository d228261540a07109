package dev.gatehouse.idp.client;

import static dev.gatehouse.idp.TestProvider.ISSUER;
import static dev.gatehouse.idp.TestProvider.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import dev.gatehouse.idp.Reply;
import dev.gatehouse.idp.TestBrowser;
import dev.gatehouse.idp.TestClient;
import dev.gatehouse.idp.TestProvider;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ClientSecretsTest {
  @RegisterExtension
  static final TestProvider provider =
      new TestProvider(
          """
          x-job: &job {secret: "${HASH}", grants: [client_credentials], scopes: [read]}
          idp: {clients: [{<<: *job, id: guessed}, {<<: *job, id: job}]}
          """);

  private final TestClient guessed = provider.client("guessed");

  private static Reply ask(TestClient client) {
    return client.token("client_credentials");
  }

  private void guessTwentyTimes() {
    for (int guess = 0; guess < 20; guess++) {
      assertThat(ask(guessed.withSecret("wrong")).header("Retry-After")).isNull();
    }
  }

  @Test
  void guessingIsSlowedEvenOnceTheRightSecretIsRemembered() {
    assertThat(ask(guessed).status()).isEqualTo(200);
    guessTwentyTimes();

    Reply throttled = ask(guessed);

    assertThat(throttled.status()).isEqualTo(401);
    assertThat(throttled.header("Retry-After")).isNotNull();
    assertThat(Iterables.getLast(provider.events()).application()).isEqualTo("guessed");
    provider.pass(Duration.ofSeconds(31));
    assertThat(ask(guessed).status()).isEqualTo(200);
  }

  @Test
  void guessingSlowsNeitherAnotherClientNorAnotherAddress() {
    guessTwentyTimes();

    assertThat(ask(provider.client("job")).status()).isEqualTo(200);
    assertThat(
            provider
                .browser()
                .post(
                    ISSUER + "/v2/token",
                    TestBrowser.form(
                        "grant_type",
                        "client_credentials",
                        "client_id",
                        "guessed",
                        "client_secret",
                        PASSWORD),
                    "X-Real-IP: 198.51.100.1")
                .status())
        .isEqualTo(200);
  }
}
