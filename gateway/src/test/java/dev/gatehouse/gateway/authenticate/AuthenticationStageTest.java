package dev.gatehouse.gateway.authenticate;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.gateway.exchange.NowOrLater;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.policy.facts.Person;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Mono;

class AuthenticationStageTest {
  private static Authenticator answering(String answer, boolean later) {
    Authenticator.Answer given =
        switch (answer) {
          case "none" -> new Authenticator.NotMine();
          case "bad" -> new Authenticator.Failed(Refusal.INVALID_TOKEN.because("Bad."));
          default -> new Authenticator.Identified(TestExchange.byCookie(answer));
        };
    return exchange -> later ? NowOrLater.later(Mono.just(given)) : NowOrLater.now(given);
  }

  @ParameterizedTest
  @CsvSource({
    "alice, bob,  go on,                alice",
    "none,  bob,  go on,                bob",
    "none,  none, go on,",
    "bad,   bob,  denied invalid_token,",
    "none,  bad,  denied invalid_token,"
  })
  void theFirstCredentialDecidesAndABadOneNeverFallsThrough(
      String first, String second, String outcome, String login) {
    for (boolean later : List.of(false, true)) {
      TestExchange request = new TestExchange("GET /");

      assertThat(
              request.run(
                  new AuthenticationStage(
                      List.of(answering(first, later), answering(second, later)))))
          .isEqualTo(outcome);
      assertThat(
              Optional.ofNullable(request.exchange().caller().person())
                  .map(Person::login)
                  .orElse(null))
          .isEqualTo(login);
    }
  }

  @Test
  void itWaitsOnlyIfAnAuthenticatorDoes() {
    Stage stage =
        new AuthenticationStage(List.of(answering("none", false), answering("alice", false)));

    assertThat(stage.run(new TestExchange("GET /").exchange())).isEqualTo(GO_ON);
  }
}
