package dev.gatehouse.gateway.authorize;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.exchange.Caller;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.Reason;
import java.time.InstantSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RulesStageTest {
  private static final Settings SETTINGS =
      TestSettings.shop(
          """
          subcomponents: [
            {name: read, prefix: /read, allow: {roles: [staff], methods: [GET, POST]}},
            {name: lan, prefix: /lan, allow: {anyone: true, networks: 192.0.2.0/24}},
            {name: beta, prefix: /beta, allow: {anyone: true, when: "request.headers['x-beta'] == 'on'"}}]""",
          "roles: {staff: {groups: [sales]}}");
  private static final Stage STAGE =
      new RulesStage(
          TestSettings.application(SETTINGS).rules(),
          Decider.uncached(SETTINGS.roles()),
          InstantSource.system());

  @ParameterizedTest
  @CsvSource({
    "GET /read,  X: 1,                           sales, GRANTED",
    "GET /read,  X: 1,                           other, NO_GRANT",
    "GET /read,  X: 1,                                , SIGN_IN_NEEDED",
    "PUT /read,  X: 1,                           sales, NO_GRANT",
    "POST /read, X-HTTP-Method-Override: delete, sales, NO_GRANT",
    "GET /lan,   X-Forwarded-For: 192.0.2.1,          , GRANTED",
    "GET /beta,  X-Beta: on,                          , GRANTED"
  })
  void theRulesSeeCallerMethodsAddressAndHeaders(
      String line, String header, String group, Reason reason) {
    Exchange exchange =
        TestExchange.of(SETTINGS, line, header)
            .from(group == null ? new Caller.Anonymous() : TestExchange.byCookie("alice", group))
            .exchange();

    assertThat(STAGE.run(exchange)).isEqualTo(GO_ON);
    assertThat(exchange.evaluation().decision().reason()).isEqualTo(reason);
    assertThat(exchange.decision()).as("it is not final yet").isNull();
  }

  @Test
  void anOverrideThatIsNoMethodIsRefused() {
    assertThat(TestExchange.of(SETTINGS, "POST /read", "X-HTTP-Method: GET, PUT").run(STAGE))
        .isEqualTo("refused bad_request");
  }
}
