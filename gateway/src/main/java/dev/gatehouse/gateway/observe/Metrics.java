package dev.gatehouse.gateway.observe;

import com.github.benmanes.caffeine.cache.stats.ConcurrentStatsCounter;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.policy.decision.Decision;
import dev.gatehouse.policy.decision.Reason;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The gateway's meters. Labels come from the configuration or from fixed sets, never from a
 * request.
 */
public final class Metrics {
  private static final Duration[] BUCKETS =
      Stream.of(5, 25, 100, 500, 2_500, 10_000).map(Duration::ofMillis).toArray(Duration[]::new);

  private record RequestKey(String application, int statusClass) {}

  private record DecisionKey(String application, Reason reason) {}

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Map<RequestKey, Timer> requests = new ConcurrentHashMap<>();
  private final Map<DecisionKey, Counter> decisions = new ConcurrentHashMap<>();

  public Metrics() {
    new JvmMemoryMetrics().bindTo(registry);
    new ProcessorMetrics().bindTo(registry);
    new UptimeMetrics().bindTo(registry);
  }

  /** Counts for one cache. They go on across reloads, which replace the cache itself. */
  public StatsCounter cache(String name) {
    StatsCounter counts = new ConcurrentStatsCounter();
    // The registry holds its subjects weakly; the functions keep this one alive.
    FunctionCounter.builder(
            "gatehouse.cache.requests", this, unused -> counts.snapshot().hitCount())
        .tags("cache", name, "result", "hit")
        .register(registry);
    FunctionCounter.builder(
            "gatehouse.cache.requests", this, unused -> counts.snapshot().missCount())
        .tags("cache", name, "result", "miss")
        .register(registry);
    return counts;
  }

  public void gauge(String name, Supplier<Number> value) {
    Gauge.builder(name, value).register(registry);
  }

  public void finished(Exchange exchange) {
    String application = exchange.hasArrived() ? exchange.arrival().site().name() : "";
    requests
        .computeIfAbsent(
            new RequestKey(application, exchange.response().status().code() / 100),
            this::requestTimer)
        .record(System.nanoTime() - exchange.startNanos(), TimeUnit.NANOSECONDS);
    Decision decision = exchange.decision();
    if (decision != null) {
      decisions
          .computeIfAbsent(new DecisionKey(application, decision.reason()), this::decisionCounter)
          .increment();
    }
  }

  private Timer requestTimer(RequestKey key) {
    return Timer.builder("gatehouse.requests")
        .tags("application", key.application(), "status", key.statusClass() + "xx")
        .serviceLevelObjectives(BUCKETS)
        .register(registry);
  }

  private Counter decisionCounter(DecisionKey key) {
    return registry.counter(
        "gatehouse.decisions",
        "application",
        key.application(),
        "verdict",
        key.reason().verdict().code(),
        "reason",
        key.reason().code());
  }

  String scrape() {
    return registry.scrape();
  }
}
