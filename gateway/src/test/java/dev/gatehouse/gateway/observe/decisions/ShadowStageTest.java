package dev.gatehouse.gateway.observe.decisions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.observe.Metrics;
import dev.gatehouse.gateway.testing.TestAudit;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import dev.gatehouse.policy.decision.Reason;
import java.io.IOException;
import java.time.InstantSource;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShadowStageTest {
  private static final Settings LIVE = TestSettings.shop("unmatched: anyone");

  @ParameterizedTest
  @CsvSource({"on, same", "off, different"})
  void theCandidateSeesTheHeadersThatOnlyItReadsAndChangesNothing(String value, String result)
      throws IOException {
    Metrics metrics = new Metrics();
    try (TestAudit audit = new TestAudit();
        ShadowMode shadow = new ShadowMode(audit.log(), metrics, null)) {
      shadow.follow(
          TestSettings.shop(
              "subcomponents: [{name: all, prefix: /, allow: {anyone: true, when: \"request.headers['x-beta'] == 'on'\"}}]"));
      Stage stage =
          new ShadowStage(
              TestSettings.application(LIVE),
              new DecisionRecorder(LIVE, InstantSource.system()),
              shadow);

      assertThat(
              TestExchange.of(LIVE, "GET /", "X-Beta: " + value)
                  .decided(Reason.UNMATCHED_ALLOWED)
                  .run(stage))
          .isEqualTo("go on");
      await()
          .until(
              () ->
                  metrics.registry().counter("gatehouse.shadow.decisions", "result", result).count()
                      == 1);
    }
  }
}
