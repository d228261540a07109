package dev.gatehouse.pdp.remote;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.decisionpoints.DecisionPointSettings;
import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.bulkhead.BulkheadConfig;
import io.github.resilience4j.bulkhead.BulkheadFullException;
import io.github.resilience4j.circuitbreaker.CallNotPermittedException;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.reactor.bulkhead.operator.BulkheadOperator;
import io.github.resilience4j.reactor.circuitbreaker.operator.CircuitBreakerOperator;
import io.github.resilience4j.reactor.retry.RetryOperator;
import io.github.resilience4j.reactor.timelimiter.TimeLimiterOperator;
import io.github.resilience4j.retry.Retry;
import io.github.resilience4j.retry.RetryConfig;
import io.github.resilience4j.timelimiter.TimeLimiter;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;

/**
 * Resilience4j around one decision point's calls. From the outside in: bulkhead, breaker, time
 * limit, retry.
 */
public final class CallLimits {
  private static final Duration OPEN_FOR = Duration.ofSeconds(5);

  private final Bulkhead bulkhead;
  private final CircuitBreaker breaker;
  private final TimeLimiter timeLimit;
  private final Retry retry;
  private final Map<Outcome, Counter> calls = new EnumMap<>(Outcome.class);

  private enum Outcome {
    ANSWERED,
    FAILED,
    TIMED_OUT,
    BREAKER_OPEN,
    TOO_MANY
  }

  CallLimits(DecisionPointSettings point, MeterRegistry meters) {
    String name = point.name();
    this.bulkhead =
        Bulkhead.of(
            name,
            BulkheadConfig.custom()
                .maxConcurrentCalls(point.concurrency())
                .maxWaitDuration(Duration.ZERO)
                .build());
    this.breaker =
        CircuitBreaker.of(
            name,
            CircuitBreakerConfig.custom()
                .slidingWindowSize(20)
                .minimumNumberOfCalls(10)
                .failureRateThreshold(50)
                .slowCallDurationThreshold(point.timeout().multipliedBy(2))
                .waitDurationInOpenState(OPEN_FOR)
                .permittedNumberOfCallsInHalfOpenState(3)
                .ignoreException(
                    failure -> PointFailure.of(failure).kind() == PointFailure.Kind.OF_QUESTION)
                .clock(SchedulerClock.CLOCK)
                .build());
    this.timeLimit = TimeLimiter.of(point.timeout());
    // At once: the usual cause is a connection that had gone stale, and a person is waiting.
    this.retry =
        Retry.of(
            name,
            RetryConfig.custom()
                .maxAttempts(2)
                .waitDuration(Duration.ZERO)
                .retryOnException(
                    failure -> PointFailure.of(failure).kind() == PointFailure.Kind.PASSING)
                .build());
    Counter retries = meters.counter("gatehouse.decision.point.retries", "point", name);
    retry.getEventPublisher().onRetry(event -> retries.increment());
    for (Outcome outcome : Outcome.values()) {
      calls.put(
          outcome,
          meters.counter(
              "gatehouse.decision.point.calls",
              "point",
              name,
              "outcome",
              outcome.name().toLowerCase(Locale.ROOT)));
    }
  }

  /** Fails only with {@link PointFailure}. */
  <T> Mono<T> around(Supplier<Mono<T>> call) {
    return Mono.defer(call)
        .single()
        .transformDeferred(RetryOperator.of(retry))
        .transformDeferred(TimeLimiterOperator.of(timeLimit))
        .transformDeferred(CircuitBreakerOperator.of(breaker))
        .transformDeferred(BulkheadOperator.of(bulkhead))
        .doOnNext(answer -> count(Outcome.ANSWERED))
        .onErrorMap(this::account);
  }

  private PointFailure account(Throwable failure) {
    if (failure instanceof CallNotPermittedException) {
      count(Outcome.BREAKER_OPEN);
      return new PointFailure(
          PointFailure.Kind.LASTING, "it has been failing, and its circuit breaker is open");
    }
    if (failure instanceof BulkheadFullException) {
      count(Outcome.TOO_MANY);
      return new PointFailure(
          PointFailure.Kind.LASTING, "more calls are under way than \"concurrency\" allows");
    }
    count(failure instanceof TimeoutException ? Outcome.TIMED_OUT : Outcome.FAILED);
    return PointFailure.of(failure);
  }

  private void count(Outcome outcome) {
    requireNonNull(calls.get(outcome)).increment();
  }

  public boolean isOpen() {
    return breaker.getState() == CircuitBreaker.State.OPEN;
  }

  public int callsUnderWay() {
    return bulkhead.getMetrics().getMaxAllowedConcurrentCalls()
        - bulkhead.getMetrics().getAvailableConcurrentCalls();
  }
}
