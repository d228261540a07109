package dev.gatehouse.gateway.observe.decisions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.observe.Metrics;
import dev.gatehouse.gateway.testing.NoPeople;
import dev.gatehouse.gateway.testing.TestAudit;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import dev.gatehouse.policy.decision.Reason;
import dev.gatehouse.policy.facts.DirectoryView;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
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
      await().until(() -> count(metrics, result) == 1);
    }
  }

  private static double count(Metrics metrics, String result) {
    return metrics.registry().counter("gatehouse.shadow.decisions", "result", result).count();
  }

  @Test
  void aShadowThatFallsBehindDropsAndCounts(@TempDir Path directory) throws Exception {
    Settings settings =
        SettingsLoader.load(
            Files.writeString(
                directory.resolve("gatehouse.yaml"),
                """
                applications: [{name: shop, url: "http://shop.test", upstream: "http://127.0.0.1:1", unmatched: signed-in}]
                audit: {file: audit.jsonl}
                users: []
                """),
            Map.of());
    CountDownLatch busy = new CountDownLatch(1);
    CountDownLatch resume = new CountDownLatch(1);
    DirectoryView stuck =
        new NoPeople() {
          @Override
          public Entry entry(String login) {
            busy.countDown();
            Uninterruptibles.awaitUninterruptibly(resume);
            return null;
          }
        };
    Metrics metrics = new Metrics();
    Exchange exchange =
        TestExchange.of(settings, "GET /")
            .from(TestExchange.byCookie("alice"))
            .decided(Reason.UNMATCHED_ALLOWED)
            .exchange();
    try (TestAudit audit = new TestAudit();
        ShadowMode shadow = new ShadowMode(audit.log(), metrics, stuck)) {
      shadow.follow(settings);
      Stage stage =
          new ShadowStage(
              TestSettings.application(settings),
              new DecisionRecorder(settings, InstantSource.system()),
              shadow);
      stage.run(exchange);
      busy.await();
      for (int i = 0; i < 1_100; i++) {
        stage.run(exchange);
      }
      resume.countDown();

      assertThat(count(metrics, "dropped")).isEqualTo(1_100 - 1_024);
      await().until(() -> count(metrics, "different") == 1 + 1_024);
    }
  }
}
