package dev.gatehouse.gateway.authenticate;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.gateway.exchange.Caller;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.testing.TestExchange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SamePersonStageTest {
  private static Caller caller(String login) {
    return login == null ? new Caller.Anonymous() : TestExchange.byCookie(login);
  }

  @ParameterizedTest
  @CsvSource({
    "alice, alice, true",
    ", , true",
    ", alice, true",
    "alice, alicia, false",
    "alice, , false"
  })
  void aStreamGoesOnOnlyForThePersonWhomTheBackendKnows(String before, String now, boolean goesOn) {
    Exchange again = new TestExchange("GET /").from(caller(before)).exchange().forRecheck(false);
    again.authenticated(caller(now));

    assertThat(new SamePersonStage().run(again).equals(GO_ON)).isEqualTo(goesOn);
  }
}
