package dev.gatehouse.gateway.authorize;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.decisionpoints.DecisionPointSettings;
import dev.gatehouse.config.decisionpoints.PulledApplications;
import dev.gatehouse.pdp.DecisionPoint;
import dev.gatehouse.pdp.empowerid.Catalog;
import dev.gatehouse.pdp.remote.PointConnection;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.Function;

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
  public DecisionPointClients next(
      List<DecisionPointSettings> wanted,
      Function<DecisionPointSettings, PointConnection> connect) {
    Map<String, DecisionPointClient> next = new LinkedHashMap<>();
    for (DecisionPointSettings point : wanted) {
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

  public DecisionPoint named(String name) {
    return requireNonNull(points.get(name)).client();
  }

  /** Each point's gauges by their names. */
  public Map<String, Map<String, DoubleSupplier>> gauges() {
    return Maps.transformValues(points, DecisionPointClient::gauges);
  }
}
