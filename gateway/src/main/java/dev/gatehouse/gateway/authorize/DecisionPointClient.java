package dev.gatehouse.gateway.authorize;

import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.decisionpoints.DecisionPointSettings;
import dev.gatehouse.config.decisionpoints.EmpowerIdApi;
import dev.gatehouse.config.decisionpoints.PulledApplications;
import dev.gatehouse.pdp.DecisionPoint;
import dev.gatehouse.pdp.ProtocolClient;
import dev.gatehouse.pdp.empowerid.Catalog;
import dev.gatehouse.pdp.empowerid.EmpowerId;
import dev.gatehouse.pdp.empowerid.Pull;
import dev.gatehouse.pdp.remote.PointConnection;
import dev.gatehouse.pdp.remote.SchedulerClock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.scheduler.Schedulers;

/**
 * A decision point in use. It outlives a reload that leaves its settings as they are, and so do its
 * answers and its last pull.
 */
final class DecisionPointClient {
  private static final Logger LOG = LoggerFactory.getLogger(DecisionPointClient.class);

  private final PointConnection connection;
  private final ProtocolClient client;
  private final Disposable.Swap pulling = Disposables.swap();
  private volatile @Nullable Pull pull;
  private volatile int problems;
  private volatile List<List<String>> lastReport = List.of();

  /**
   * {@code replaced} is the point that had this name. A new secret or time limit does not make its
   * last pull worthless.
   */
  DecisionPointClient(PointConnection connection, @Nullable DecisionPointClient replaced) {
    this.connection = connection;
    DecisionPointSettings.Protocol protocol = connection.point().protocol();
    this.client = new ProtocolClient(connection);
    if (replaced != null
        && protocol instanceof EmpowerIdApi next
        && replaced.settings().protocol() instanceof EmpowerIdApi old
        && old.resultsEndpoint().equals(next.resultsEndpoint())) {
      this.pull = replaced.pull;
    }
  }

  /**
   * Starts pulling, if this point has applications. {@code changed} runs after each good pull, on a
   * thread that may block.
   */
  void start(Runnable changed) {
    EmpowerId server = client.empowerId();
    if (server != null && pulling.get() == null) {
      pulling.update(
          server
              .pulls(pull)
              .onBackpressureLatest()
              .publishOn(Schedulers.boundedElastic(), 1)
              .subscribe(
                  pulled -> {
                    pull = pulled;
                    changed.run();
                  }));
    }
  }

  void stop() {
    pulling.dispose();
  }

  DecisionPointSettings settings() {
    return connection.point();
  }

  DecisionPoint client() {
    return client::ask;
  }

  /** Null until the first good pull. */
  @Nullable Catalog catalog(PulledApplications template, List<Application> others) {
    Pull last = pull;
    if (last == null) {
      return null;
    }
    Catalog catalog =
        Catalog.of(
            last,
            settings().name(),
            ((EmpowerIdApi) settings().protocol()).serviceProviders(),
            template,
            others);
    problems = catalog.problems().size();
    report(catalog);
    return catalog;
  }

  /** Problems are told after each pull, and the rest when it changes. */
  private void report(Catalog catalog) {
    String name = settings().name();
    List<String> origins = catalog.applications().stream().map(Application::name).toList();
    List<List<String>> report = List.of(origins, catalog.cautions());
    if (!report.equals(lastReport)) {
      LOG.info("decision point {} brings {}", name, origins);
      catalog.cautions().forEach(caution -> LOG.warn("decision point {}: {}", name, caution));
    }
    lastReport = report;
    catalog.problems().forEach(problem -> LOG.warn("decision point {}: {}", name, problem));
  }

  /** Whether a pull has looked for all the service providers that are wanted now. */
  boolean hasPulledAll() {
    Pull last = pull;
    return last != null && last.covers(((EmpowerIdApi) settings().protocol()).serviceProviders());
  }

  Map<String, DoubleSupplier> gauges() {
    Map<String, DoubleSupplier> gauges = new HashMap<>();
    gauges.put("breaker.open", () -> connection.limits().isOpen() ? 1 : 0);
    gauges.put("calls.under.way", connection.limits()::callsUnderWay);
    if (client.empowerId() != null) {
      gauges.put("closed.applications", () -> problems);
      gauges.put(
          "pull.age.seconds",
          () -> {
            Pull last = pull;
            return last == null
                ? Double.POSITIVE_INFINITY
                : Duration.between(last.began(), SchedulerClock.CLOCK.instant()).toMillis()
                    / 1000.0;
          });
    }
    return gauges;
  }
}
