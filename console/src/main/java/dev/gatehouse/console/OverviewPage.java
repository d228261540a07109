package dev.gatehouse.console;

import com.google.common.base.Strings;
import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.observe.decisions.RecentDecisions;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.search.Search;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The last hour's decisions, and the health of what Gatehouse depends on. */
public record OverviewPage(
    Frame frame, List<RecentDecisions.Minute> hour, List<Health> health, List<String> warnings) {
  public static final int CHART_HEIGHT = 100;

  /** One thing that can be well or not. */
  public record Health(
      String kind, String name, boolean well, String state, List<String> details) {}

  static OverviewPage of(
      Frame frame,
      Settings settings,
      List<RecentDecisions.Minute> hour,
      MeterRegistry meters,
      Console.ReloadState reloads) {
    List<Health> health = new ArrayList<>(List.of(configuration(reloads)));
    meters.find("gatehouse.upstream.breaker.open").gauges().stream()
        .map(breaker -> upstream(breaker, meters))
        .sorted(Comparator.comparing(Health::name))
        .forEach(health::add);
    settings.decisionPoints().points().forEach(point -> health.add(point(point.name(), meters)));
    meters
        .find("gatehouse.redis.up")
        .gauges()
        .forEach(
            up ->
                health.add(
                    new Health(
                        "Sessions",
                        "Redis",
                        up.value() > 0,
                        up.value() > 0 ? "Reachable" : "Unreachable",
                        List.of())));
    if (meters.find("gatehouse.shadow.decisions").counter() != null) {
      boolean broken =
          meters.find("gatehouse.shadow.broken").gauges().stream()
              .anyMatch(gauge -> gauge.value() > 0);
      health.add(
          new Health(
              "Shadow",
              "The candidate file",
              !broken,
              broken ? "Reload failed" : "Comparing",
              List.of(counts(meters.find("gatehouse.shadow.decisions"), "result"))));
    }
    return new OverviewPage(
        frame, hour, health, settings.warnings().stream().map(Object::toString).toList());
  }

  private static Health configuration(Console.ReloadState reloads) {
    List<String> details =
        new ArrayList<>(List.of("Loaded at " + Frame.time(reloads.loaded()) + " UTC"));
    details.addAll(reloads.problems());
    reloads.waiting().forEach(key -> details.add(key + " needs a restart"));
    String state =
        !reloads.problems().isEmpty()
            ? "Reload failed"
            : reloads.waiting().isEmpty() ? "In force" : "Restart needed";
    return new Health("Reload", "Configuration", details.size() == 1, state, details);
  }

  private static Health upstream(Gauge breaker, MeterRegistry meters) {
    String application = Strings.nullToEmpty(breaker.getId().getTag("application"));
    String upstream = Strings.nullToEmpty(breaker.getId().getTag("upstream"));
    return behindBreaker(
        "Upstream",
        application.isEmpty() ? upstream : application + ": " + upstream,
        breaker.value() > 0,
        meters
            .find("gatehouse.upstream.requests")
            .tags("application", application, "upstream", upstream),
        List.of());
  }

  private static Health point(String name, MeterRegistry meters) {
    Function<String, Optional<Double>> gauge =
        what ->
            Optional.ofNullable(
                    meters.find("gatehouse.decision.point." + what).tag("point", name).gauge())
                .map(Gauge::value);
    List<String> troubles = new ArrayList<>();
    gauge
        .apply("closed.applications")
        .filter(closed -> closed > 0)
        .ifPresent(
            closed ->
                troubles.add(closed.longValue() + " of its applications are closed; see the log"));
    gauge
        .apply("pull.age.seconds")
        .filter(age -> age.isInfinite())
        .ifPresent(never -> troubles.add("Its rules have not been pulled yet"));
    Health health =
        behindBreaker(
            "Decision point",
            name,
            gauge.apply("breaker.open").orElse(0.0) > 0,
            meters.find("gatehouse.decision.point.calls").tag("point", name),
            troubles);
    Stream<String> age =
        gauge
            .apply("pull.age.seconds")
            .filter(Double::isFinite)
            .map(seconds -> "Rules pulled " + seconds.longValue() + " seconds ago")
            .stream();
    return new Health(
        health.kind(),
        name,
        health.well(),
        health.state(),
        Stream.concat(health.details().stream(), age).toList());
  }

  /** It has no probe of its own, so what was never called is not claimed to work. */
  private static Health behindBreaker(
      String kind, String name, boolean open, Search calls, List<String> troubles) {
    String counts = counts(calls, "outcome");
    boolean failing =
        !counts.isEmpty()
            && !counts.contains("answered")
            && (counts.contains("failed") || counts.contains("timed out"));
    String state =
        open
            ? "Breaker open"
            : failing || !troubles.isEmpty()
                ? "Failing"
                : counts.isEmpty() ? "Not called yet" : "Breaker closed";
    return new Health(
        kind,
        name,
        !open && !failing && troubles.isEmpty(),
        state,
        Stream.concat(
                troubles.stream(),
                counts.isEmpty() ? Stream.empty() : Stream.of("Since the start: " + counts))
            .toList());
  }

  private static String counts(Search search, String tag) {
    return search.counters().stream()
        .filter(counter -> counter.count() > 0)
        .sorted(Comparator.comparing(counter -> String.valueOf(counter.getId().getTag(tag))))
        .map(
            counter ->
                (long) counter.count()
                    + " "
                    + String.valueOf(counter.getId().getTag(tag)).replace('_', ' '))
        .collect(Collectors.joining(", "));
  }

  public long allowed() {
    return hour.stream().mapToLong(RecentDecisions.Minute::allowed).sum();
  }

  public long denied() {
    return hour.stream().mapToLong(RecentDecisions.Minute::denied).sum();
  }

  public long busiest() {
    return Math.max(
        1, hour.stream().mapToLong(minute -> minute.allowed() + minute.denied()).max().orElse(0));
  }

  /** A bar's height. Even one request shows. */
  public long height(long count) {
    return count == 0 ? 0 : Math.max(2, count * (CHART_HEIGHT - 2) / busiest());
  }
}
