package dev.gatehouse.gateway.authorize;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.decisionpoints.Point;
import dev.gatehouse.config.decisionpoints.PulledApplications;
import dev.gatehouse.pdp.Answer;
import dev.gatehouse.pdp.empowerid.Catalog;
import dev.gatehouse.pdp.remote.PointConnection;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.Decision;
import dev.gatehouse.policy.decision.PendingQuestion;
import dev.gatehouse.policy.decision.Reason;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/** The decision points of one configuration. */
public final class DecisionPointClients {
  public static final DecisionPointClients NONE = new DecisionPointClients(Map.of());

  /**
   * The settings with the pulled applications among them.
   *
   * @param complete false while a first pull is missing, so that an unknown host may yet turn out
   *     to be one of them
   */
  public record Extended(Settings settings, boolean complete) {}

  private final Map<String, DecisionPointClient> points;

  private DecisionPointClients(Map<String, DecisionPointClient> points) {
    this.points = points;
  }

  /** The points for the next configuration. Nothing starts or stops until {@link #takeOverFrom}. */
  public DecisionPointClients next(List<Point> wanted, Function<Point, PointConnection> connect) {
    Map<String, DecisionPointClient> next = new LinkedHashMap<>();
    for (Point point : wanted) {
      DecisionPointClient old = points.get(point.name());
      next.put(
          point.name(),
          old != null && old.settings().equals(point)
              ? old
              : new DecisionPointClient(connect.apply(point), old));
    }
    return new DecisionPointClients(next);
  }

  public void takeOverFrom(DecisionPointClients before, Runnable afterPull) {
    before.points.values().stream()
        .filter(old -> !points.containsValue(old))
        .forEach(DecisionPointClient::stop);
    points.values().forEach(point -> point.start(afterPull));
  }

  public Extended extend(Settings settings) {
    List<Application> all = new ArrayList<>(settings.applications());
    boolean complete = true;
    for (DecisionPointClient point : points.values()) {
      String name = point.settings().name();
      PulledApplications template = settings.decisionPoints().pulled().get(name);
      complete &= template == null || point.hasPulledAll();
      Catalog catalog = template == null ? null : point.catalog(template, all);
      if (catalog != null) {
        all.addAll(catalog.applications());
      }
    }
    return new Extended(settings.withApplications(List.copyOf(all)), complete);
  }

  /**
   * Asks all of an outcome's questions at once. One no denies; short of that, one missing answer
   * makes the decision unavailable.
   */
  Mono<Decision> settle(Decider.Outcome outcome, String requestId) {
    Decision granted = new Decision(Reason.GRANTED, outcome.decision().subcomponent());
    return outcome.inquiries().stream()
        .map(pending -> ask(pending, requestId, granted))
        .reduce((one, other) -> one.zipWith(other, Decision::and))
        .orElseThrow();
  }

  private Mono<Decision> ask(PendingQuestion pending, String requestId, Decision granted) {
    return requireNonNull(points.get(pending.decisionPoint()))
        .client()
        .ask(pending.question(), requestId)
        .defaultIfEmpty(Answer.UNAVAILABLE)
        .map(
            answer ->
                switch (answer) {
                  case YES -> granted;
                  case NO -> new Decision(Reason.DECISION_POINT_DENIED, pending.subcomponent());
                  case UNAVAILABLE ->
                      new Decision(Reason.DECISION_POINT_UNAVAILABLE, pending.subcomponent());
                });
  }

  /** Each point's gauges by their names. */
  public Map<String, Map<String, DoubleSupplier>> gauges() {
    return Maps.transformValues(points, DecisionPointClient::gauges);
  }
}
