package dev.gatehouse.gateway.authorize;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.gateway.exchange.Caller;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.policy.decision.Reason;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecheckStageTest {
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
  void aDecisionCountsOnlyForThePersonWhomTheBackendKnows(
      String before, String now, boolean counts) {
    Exchange stream =
        new TestExchange("GET /").from(caller(before)).decided(Reason.GRANTED).exchange();
    Exchange again = stream.forRecheck(false);
    again.authenticated(caller(now));
    again.evaluated(stream.evaluation());

    new RecheckStage().run(again);

    assertThat(again.decision()).isEqualTo(counts ? stream.decision() : null);
  }
}
