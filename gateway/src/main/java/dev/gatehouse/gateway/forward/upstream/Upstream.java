package dev.gatehouse.gateway.forward.upstream;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.gatehouse.config.values.Origin;
import dev.gatehouse.gateway.observe.Metrics;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.micrometer.core.instrument.Counter;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.netty.http.client.HttpClient;

/** One backend of one application, behind its circuit breaker. */
public final class Upstream {
  private static final Logger LOG = LoggerFactory.getLogger(Upstream.class);
  private static final CircuitBreakerConfig BREAKER =
      CircuitBreakerConfig.custom()
          .slidingWindowSize(20)
          .minimumNumberOfCalls(10)
          .failureRateThreshold(50)
          .waitDurationInOpenState(Duration.ofSeconds(5))
          .permittedNumberOfCallsInHalfOpenState(3)
          .build();

  /** How a request to a backend ended. Any answer counts as working, whatever its status. */
  public enum Outcome {
    ANSWERED,
    FAILED,
    TIMED_OUT,
    /** It says nothing about the backend: the client left, stalled, or asked for the impossible. */
    ABANDONED
  }

  interface Clients {
    HttpClient make(boolean pooled, boolean http2);
  }

  private final Origin origin;
  private final String name;
  private final CircuitBreaker breaker;
  private final Map<Outcome, Counter> counters = new EnumMap<>(Outcome.class);
  private final List<Supplier<HttpClient>> clients = new ArrayList<>();

  Upstream(String application, Origin origin, Clients factory, Metrics metrics) {
    this.origin = origin;
    // Only the embedded provider has no application, and its port changes with each start.
    this.name = application.isEmpty() ? "embedded-provider" : origin.toString();
    this.breaker = CircuitBreaker.of(name, BREAKER);
    breaker
        .getEventPublisher()
        .onStateTransition(
            event ->
                LOG.info(
                    "the circuit breaker for {} is now {}",
                    origin,
                    event.getStateTransition().getToState()));
    for (Outcome outcome : Outcome.values()) {
      counters.put(
          outcome,
          metrics.upstreamRequests(application, name, outcome.name().toLowerCase(Locale.ROOT)));
    }
    for (int kind = 0; kind < 4; kind++) {
      boolean pooled = kind % 2 == 1;
      boolean http2 = kind >= 2;
      clients.add(Suppliers.memoize(() -> factory.make(pooled, http2)));
    }
    // Made now, as reading the trusted certificates must not wait for an event loop to need them.
    client(true, false);
  }

  /** What logs and metrics call it. */
  public String name() {
    return name;
  }

  public Origin origin() {
    return origin;
  }

  public HttpClient client(boolean pooled, boolean http2) {
    return clients.get((pooled ? 1 : 0) + (http2 ? 2 : 0)).get();
  }

  /** Null if no request may go out now. */
  public @Nullable Permit admit() {
    return breaker.tryAcquirePermission() ? new Permit() : null;
  }

  /** One request's leave to go out. It must be reported on; only the first report counts. */
  public final class Permit {
    private final AtomicBoolean counted = new AtomicBoolean();
    private final AtomicBoolean returned = new AtomicBoolean();

    /** Unless it {@code weighs}, the outcome is only counted, and leaves the breaker as it is. */
    public void report(Outcome outcome, boolean weighs) {
      if (counted.compareAndSet(false, true)) {
        requireNonNull(counters.get(outcome)).increment();
      }
      giveBack(weighs ? outcome : Outcome.ABANDONED);
    }

    /** An upload takes as long as its client likes, so as a trial it passes by connecting. */
    public void uploadBegins() {
      if (breaker.getState() == CircuitBreaker.State.HALF_OPEN) {
        giveBack(Outcome.ANSWERED);
      }
    }

    private void giveBack(Outcome outcome) {
      if (returned.compareAndSet(false, true)) {
        switch (outcome) {
          case ANSWERED -> breaker.onSuccess(0, TimeUnit.NANOSECONDS);
          case FAILED, TIMED_OUT ->
              breaker.onError(0, TimeUnit.NANOSECONDS, new IOException(outcome.name()));
          case ABANDONED -> breaker.releasePermission();
        }
      }
    }
  }

  public boolean isOpen() {
    return breaker.getState() == CircuitBreaker.State.OPEN;
  }
}
