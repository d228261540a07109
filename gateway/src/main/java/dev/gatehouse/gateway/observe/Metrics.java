package dev.gatehouse.gateway.observe;

import com.github.benmanes.caffeine.cache.stats.ConcurrentStatsCounter;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.policy.decision.Decision;
import dev.gatehouse.policy.decision.Reason;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufAllocatorMetricProvider;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleSupplier;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The gateway's meters. Labels come from the configuration or from fixed sets, never from a
 * request.
 */
public final class Metrics {
  private static final Duration[] BUCKETS =
      Stream.of(5, 25, 100, 500, 2_500, 10_000).map(Duration::ofMillis).toArray(Duration[]::new);

  /** The state of one upstream's circuit breaker. */
  public record Breaker(String application, String upstream, BooleanSupplier isOpen) {}

  private record RequestKey(String application, int statusClass) {}

  private record DecisionKey(String application, Reason reason) {}

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Map<RequestKey, Timer> requests = new ConcurrentHashMap<>();
  private final Map<DecisionKey, Counter> decisions = new ConcurrentHashMap<>();

  private final MultiGauge breakers =
      MultiGauge.builder("gatehouse.upstream.breaker.open").register(registry);

  private final Map<String, MultiGauge> pointGauges = new HashMap<>();

  public Metrics() {
    new JvmMemoryMetrics().bindTo(registry);
    new ProcessorMetrics().bindTo(registry);
    new UptimeMetrics().bindTo(registry);
    // Java's own meter for direct memory misses these on some versions.
    if (ByteBufAllocator.DEFAULT instanceof ByteBufAllocatorMetricProvider allocator) {
      gauge("gatehouse.buffers.bytes", allocator.metric()::usedDirectMemory);
    }
  }

  /** Counts for one cache. They go on across reloads, which replace the cache itself. */
  public StatsCounter cache(String name) {
    StatsCounter counts = new ConcurrentStatsCounter();
    counter(
        "gatehouse.cache.requests",
        () -> counts.snapshot().hitCount(),
        "cache",
        name,
        "result",
        "hit");
    counter(
        "gatehouse.cache.requests",
        () -> counts.snapshot().missCount(),
        "cache",
        name,
        "result",
        "miss");
    return counts;
  }

  public void gauge(String name, Supplier<Number> value) {
    Gauge.builder(name, value).register(registry);
  }

  public void counter(String name, LongSupplier value, String... tags) {
    FunctionCounter.builder(name, this, unused -> (double) value.getAsLong())
        .tags(tags)
        .register(registry);
  }

  public Counter upstreamRequests(String application, String upstream, String outcome) {
    return registry.counter(
        "gatehouse.upstream.requests",
        "application",
        application,
        "upstream",
        upstream,
        "outcome",
        outcome);
  }

  /** Replaces the breakers that are reported. */
  public void breakers(List<Breaker> current) {
    List<MultiGauge.Row<?>> rows = new ArrayList<>();
    Multimaps.index(
            current,
            breaker ->
                Tags.of("application", breaker.application(), "upstream", breaker.upstream()))
        .asMap()
        .forEach(
            (tags, same) ->
                rows.add(
                    MultiGauge.Row.of(
                        tags,
                        () ->
                            same.stream().anyMatch(breaker -> breaker.isOpen().getAsBoolean())
                                ? 1
                                : 0)));
    breakers.register(rows, true);
  }

  /** Replaces the decision points that are reported. Each has its gauges by name. */
  public synchronized void decisionPoints(Map<String, Map<String, DoubleSupplier>> points) {
    ListMultimap<String, MultiGauge.Row<?>> rows = ArrayListMultimap.create();
    points.forEach(
        (point, gauges) ->
            gauges.forEach(
                (name, value) -> {
                  pointGauges.computeIfAbsent(
                      name,
                      unused ->
                          MultiGauge.builder("gatehouse.decision.point." + name)
                              .register(registry));
                  rows.put(name, MultiGauge.Row.of(Tags.of("point", point), value::getAsDouble));
                }));
    pointGauges.forEach((name, gauge) -> gauge.register(rows.get(name), true));
  }

  public MeterRegistry registry() {
    return registry;
  }

  public void refused(String application, String reason) {
    registry
        .counter("gatehouse.refusals", "application", application, "reason", reason)
        .increment();
  }

  public void decided(String application, Decision decision) {
    decisions
        .computeIfAbsent(new DecisionKey(application, decision.reason()), this::decisionCounter)
        .increment();
  }

  public void finished(Exchange exchange) {
    String application = exchange.isCanonical() ? exchange.canonical().site().name() : "";
    requests
        .computeIfAbsent(
            new RequestKey(application, Math.min(6, exchange.status() / 100)), this::requestTimer)
        .record(System.nanoTime() - exchange.startNanos(), TimeUnit.NANOSECONDS);
    String refusal = exchange.refusal();
    if (refusal != null) {
      refused(application, refusal);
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
