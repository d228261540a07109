package dev.gatehouse.gateway.observe.decisions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import dev.gatehouse.policy.decision.Reason;
import java.time.InstantSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecentDecisionStageTest {
  private final RecentDecisions recent = new RecentDecisions(InstantSource.system());

  private void decide(Settings settings, Application application, Reason reason) {
    decide(settings, application, reason, "/");
  }

  private void decide(Settings settings, Application application, Reason reason, String target) {
    Stage stage =
        new RecentDecisionStage(
            application, new DecisionRecorder(settings, InstantSource.system()), recent);

    assertThat(
            TestExchange.of(settings, "GET " + target, "X-Key: secret").decided(reason).run(stage))
        .isEqualTo("go on");
  }

  @ParameterizedTest
  @CsvSource({"request.method == 'GET', false", "request.headers['x-key'] == 'a', true"})
  void headersAreKeptOnlyIfARuleReadsThem(String condition, boolean kept) {
    Settings settings =
        TestSettings.shop(
            "subcomponents: [{name: all, prefix: /, allow: {when: \"" + condition + "\"}}]");

    decide(settings, TestSettings.application(settings), Reason.GRANTED);

    assertThat(recent.entries().get(0).decided().request().headers().get().containsValue("secret"))
        .isEqualTo(kept);
  }

  @Test
  void ordinaryTrafficPushesOutNoDenial() {
    Settings settings = TestSettings.shop("unmatched: anyone");
    decide(settings, TestSettings.application(settings), Reason.NO_GRANT);

    for (int i = 0; i < 1_010; i++) {
      decide(settings, TestSettings.application(settings), Reason.GRANTED);
    }

    assertThat(recent.entries())
        .extracting(RecentDecisions.Entry::reason)
        .hasSize(1_001)
        .contains("no_grant");
  }

  @Test
  void aLargeRequestIsListedButNotKept() {
    Settings settings = TestSettings.shop("unmatched: anyone");

    decide(
        settings, TestSettings.application(settings), Reason.GRANTED, "/?q=" + "x".repeat(4_096));

    assertThat(recent.entries())
        .singleElement()
        .extracting(RecentDecisions.Entry::decided)
        .isNull();
  }

  @Test
  void onlyTheLastThreeConfigurationsAreKept() {
    for (int reloads = 0; reloads < 4; reloads++) {
      Settings settings = TestSettings.shop("unmatched: anyone");
      decide(settings, TestSettings.application(settings), Reason.GRANTED, "/" + reloads);
    }

    assertThat(recent.entries())
        .hasSize(4)
        .filteredOn(entry -> entry.decided() == null)
        .extracting(RecentDecisions.Entry::path)
        .containsExactly("/0");
  }

  @Test
  void ofVisitsToTheConsoleOnlyTheDeniedAreKept() {
    Settings settings = TestSettings.shop("unmatched: anyone", "console: {allow: {users: [root]}}");
    Application console =
        settings.builtInAreas().get(0).on(TestSettings.application(settings)).orElseThrow();

    decide(settings, console, Reason.GRANTED);
    decide(settings, console, Reason.NO_GRANT);

    assertThat(recent.entries())
        .extracting(RecentDecisions.Entry::reason)
        .containsExactly("no_grant");
  }
}
