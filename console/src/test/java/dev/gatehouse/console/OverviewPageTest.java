package dev.gatehouse.console;

import static dev.gatehouse.console.ExampleSite.MARKUP;
import static dev.gatehouse.console.ExampleSite.NOON;
import static dev.gatehouse.console.ExampleSite.frame;
import static dev.gatehouse.console.ExampleSite.html;
import static dev.gatehouse.console.ExampleSite.settings;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.observe.decisions.RecentDecisions;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OverviewPageTest {
  private static final Settings WITH_POINT =
      settings("decision-points: {pdp: {authzen: {url: \"https://pdp.test\"}}}");

  private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
  private Console.ReloadState reloads = new Console.ReloadState(NOON, List.of(), List.of());

  private OverviewPage page(RecentDecisions.Minute... hour) {
    return OverviewPage.of(frame(""), WITH_POINT, List.of(hour), meters, reloads);
  }

  private OverviewPage.Health health(String kind) {
    return page().health().stream()
        .filter(one -> one.kind().equals(kind))
        .findFirst()
        .orElseThrow();
  }

  private void gauge(String name, double value, String... tags) {
    Gauge.builder("gatehouse." + name, () -> value).tags(tags).register(meters);
  }

  @Test
  void theHourIsSummedAndEvenOneRequestShowsInTheChart() {
    OverviewPage page =
        page(new RecentDecisions.Minute(NOON, 999, 1), new RecentDecisions.Minute(NOON, 8, 3));
    assertThat(html("overview", page)).contains("1007 allowed", "4 denied", "Top: 1000 a minute");
    assertThat(List.of(page.height(0), page.height(1), page.height(1000)))
        .containsExactly(0L, 2L, 98L);
  }

  @Test
  void aFailedReloadOutranksAKeyThatWaitsForARestart() {
    assertThat(health("Reload"))
        .extracting(OverviewPage.Health::well, OverviewPage.Health::state)
        .containsExactly(true, "In force");
    reloads = new Console.ReloadState(NOON, List.of(), List.of("server.listen"));
    assertThat(health("Reload"))
        .extracting(OverviewPage.Health::well, OverviewPage.Health::state)
        .containsExactly(false, "Restart needed");
    reloads = new Console.ReloadState(NOON, List.of(MARKUP), List.of("server.listen"));
    assertThat(html("overview", page()))
        .contains("Reload failed", "server.listen needs a restart", "&lt;img")
        .doesNotContain(MARKUP);
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0, 0, true, Not called yet",
    "0, 1, 5, true, Breaker closed",
    "0, 0, 5, false, Failing",
    "1, 1, 5, false, Breaker open"
  })
  void anUpstreamIsRatedByItsBreakerAndItsCalls(
      int open, int answered, int timedOut, boolean well, String state) {
    gauge("upstream.breaker.open", open, "application", "shop", "upstream", "b");
    Map.of("answered", answered, "timed_out", timedOut)
        .forEach(
            (outcome, count) ->
                meters
                    .counter(
                        "gatehouse.upstream.requests",
                        "application",
                        "shop",
                        "upstream",
                        "b",
                        "outcome",
                        outcome)
                    .increment(count));
    assertThat(health("Upstream"))
        .extracting(
            OverviewPage.Health::name, OverviewPage.Health::well, OverviewPage.Health::state)
        .containsExactly("shop: b", well, state);
  }

  @Test
  void aDecisionPointWithoutAPullIsFailing() {
    gauge("decision.point.pull.age.seconds", Double.POSITIVE_INFINITY, "point", "pdp");
    assertThat(health("Decision point"))
        .isEqualTo(
            new OverviewPage.Health(
                "Decision point",
                "pdp",
                false,
                "Failing",
                List.of("Its rules have not been pulled yet")));
  }

  @Test
  void aDecisionPointTellsItsClosedApplicationsItsCallsAndItsPullsAge() {
    gauge("decision.point.pull.age.seconds", 42.5, "point", "pdp");
    gauge("decision.point.closed.applications", 2, "point", "pdp");
    meters
        .counter("gatehouse.decision.point.calls", "point", "pdp", "outcome", "answered")
        .increment(3);
    assertThat(health("Decision point").details())
        .containsExactly(
            "2 of its applications are closed; see the log",
            "Since the start: 3 answered",
            "Rules pulled 42 seconds ago");
  }

  @Test
  void redisAndTheShadowAppearOnlyWhenInUse() {
    assertThat(page().health())
        .extracting(OverviewPage.Health::kind)
        .containsExactly("Reload", "Decision point");
    gauge("redis.up", 0);
    meters.counter("gatehouse.shadow.decisions", "result", "different").increment();
    assertThat(health("Sessions").state()).isEqualTo("Unreachable");
    assertThat(health("Shadow"))
        .extracting(OverviewPage.Health::state, OverviewPage.Health::details)
        .containsExactly("Comparing", List.of("1 different"));
  }
}
