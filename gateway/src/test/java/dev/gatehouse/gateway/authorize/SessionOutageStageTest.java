package dev.gatehouse.gateway.authorize;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.gateway.exchange.Caller;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.policy.decision.Reason;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SessionOutageStageTest {
  @ParameterizedTest
  @CsvSource({
    "true,  GRANTED,        go on",
    "true,  SIGN_IN_NEEDED, denied sessions_unavailable",
    "true,  NO_GRANT,       denied sessions_unavailable",
    "false, SIGN_IN_NEEDED, go on"
  })
  void duringAnOutageOnlyWhatIsOpenToAnyoneGoesOn(boolean outage, Reason reason, String outcome) {
    Caller caller =
        outage
            ? new Caller.SessionUnavailable(Refusal.SESSIONS_UNAVAILABLE.because("Down."))
            : new Caller.Anonymous();

    assertThat(
            new TestExchange("GET /").from(caller).evaluated(reason).run(new SessionOutageStage()))
        .isEqualTo(outcome);
  }
}
