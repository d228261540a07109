package dev.gatehouse.pdp.remote;

import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import dev.gatehouse.config.remote.Point;
import dev.gatehouse.pdp.Answer;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Metrics;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import javax.net.ssl.SSLException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.netty.http.client.HttpClient;

/** One decision point's connection, guard and cached answers. */
public final class Remote {
  private static final Logger LOG = LoggerFactory.getLogger(Remote.class);
  private static final int MAX_ANSWERS = 250_000;
  private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final Point point;
  private final MeterRegistry meters;
  private final Calls calls;
  private final Guard guard;
  private final AheadCache<HashCode, Boolean> answers;
  private final AtomicLong lastWarning = new AtomicLong(Time.nanos() - QUIET_NANOS);

  /** {@code http} must trust what the point's settings say. */
  public Remote(Point point, HttpClient http, MeterRegistry meters, StatsCounter cacheCounts) {
    this.point = point;
    this.meters = meters;
    this.calls = new Calls(http);
    this.guard = new Guard(point, meters);
    this.answers = new AheadCache<>(MAX_ANSWERS, answer -> point.cache(), cacheCounts);
  }

  public static Remote standalone(Point point) {
    SslContextBuilder tls = SslContextBuilder.forClient().endpointIdentificationAlgorithm("HTTPS");
    if (!point.trusted().isEmpty()) {
      tls.trustManager(point.trusted());
    }
    try {
      SslContext context = tls.build();
      return new Remote(
          point,
          HttpClient.create().secure(spec -> spec.sslContext(context)),
          Metrics.globalRegistry,
          StatsCounter.disabledStatsCounter());
    } catch (SSLException e) {
      throw new IllegalArgumentException("cannot set up TLS: " + e.getMessage(), e);
    }
  }

  /** The answer that is cached for exactly this request body, or else that of {@code call}. */
  public Mono<Answer> answer(byte[] body, Supplier<Mono<Boolean>> call) {
    return answers
        .get(Hashing.sha256().hashBytes(body), () -> guard.around(call).doOnError(this::warn))
        .map(allowed -> allowed ? Answer.YES : Answer.NO)
        .onErrorReturn(Answer.UNAVAILABLE);
  }

  /** At most once in ten seconds, as an outage fails every request. */
  public void warn(Throwable failure) {
    long last = lastWarning.get();
    long now = Time.nanos();
    if (now - last >= QUIET_NANOS && lastWarning.compareAndSet(last, now)) {
      LOG.warn("decision point {} gave no answer: {}", point.name(), failure.getMessage());
    }
  }

  public Point point() {
    return point;
  }

  public MeterRegistry meters() {
    return meters;
  }

  public Calls calls() {
    return calls;
  }

  public Guard guard() {
    return guard;
  }
}
