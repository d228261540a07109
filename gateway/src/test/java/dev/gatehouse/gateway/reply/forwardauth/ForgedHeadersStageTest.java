package dev.gatehouse.gateway.reply.forwardauth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import dev.gatehouse.policy.decision.Reason;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ForgedHeadersStageTest {
  private static final Settings SETTINGS = TestSettings.shop("forward-auth: envoy");

  @ParameterizedTest
  @CsvSource({
    "EID.user: root, GRANTED,        denied forged_header",
    "eid_user: root, GRANTED,        go on",
    "EID.user: root, SIGN_IN_NEEDED, go on"
  })
  void aHeaderThatTheEdgeWouldNotOverwriteSpoilsOnlyAnAllow(
      String header, Reason reason, String outcome) {
    assertThat(
            TestExchange.of(SETTINGS, "GET /.gatehouse/auth/a", header)
                .evaluated(reason)
                .run(new ForgedHeadersStage(TestSettings.application(SETTINGS))))
        .isEqualTo(outcome);
  }
}
