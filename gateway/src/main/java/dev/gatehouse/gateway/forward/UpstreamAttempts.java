package dev.gatehouse.gateway.forward;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Throwables;
import dev.gatehouse.config.applications.routes.Transport;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.RefusalException;
import dev.gatehouse.gateway.exchange.RequestTraits;
import dev.gatehouse.gateway.forward.upstream.Upstream;
import io.netty.channel.ConnectTimeoutException;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.ssl.SslHandshakeTimeoutException;
import java.io.IOException;
import java.net.ConnectException;
import java.util.Iterator;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.netty.channel.AbortedException;

/**
 * Gets one request to one of its route's upstreams. While nothing has been sent, it moves on to the
 * next upstream. After that, only a harmless request on a stale connection is sent again, once.
 */
final class UpstreamAttempts {
  private static final Logger LOG = LoggerFactory.getLogger(UpstreamAttempts.class);

  private final BackendCall call;
  private final Exchange exchange;
  private final BackendRequest request;
  private final Transport transport;
  private final Iterator<Upstream> candidates;
  private final boolean http2;

  UpstreamAttempts(BackendCall call, BackendRequest request) {
    this.call = call;
    this.exchange = call.exchange();
    this.request = request;
    this.transport = call.route().settings().transport();
    this.candidates = call.route().upstreams().candidates();
    this.http2 = (transport.http2() || request.isGrpc()) && !RequestTraits.isWebSocket(exchange);
  }

  Mono<Void> start() {
    return next(null);
  }

  private Mono<Void> next(@Nullable RefusalException lastFailure) {
    while (candidates.hasNext()) {
      Upstream upstream = candidates.next();
      Upstream.Permit permit = upstream.admit();
      if (permit != null) {
        return attempt(upstream, permit);
      }
    }
    return Mono.error(
        lastFailure != null
            ? lastFailure
            : Refusal.UPSTREAM_UNAVAILABLE.because(
                "The application has been failing, and is being given a moment to recover. Try again shortly."));
  }

  private Mono<Void> attempt(Upstream upstream, Upstream.Permit permit) {
    exchange.sentTo(upstream.name());
    request.progressed();
    Mono<Void> answered =
        send(upstream, permit, !RequestTraits.isWebSocket(exchange))
            .onErrorResume(
                failure -> isClosedConnection(failure) && request.mayBeRepeated(),
                stale -> send(upstream, permit, false));
    return ResponseTimeout.over(
            answered, exchange.channel().eventLoop(), request, transport.responseTimeout())
        .doOnCancel(() -> permit.report(Upstream.Outcome.ABANDONED, false))
        .onErrorResume(
            failure -> {
              RefusalException refusal = account(upstream, permit, failure);
              return request.wasSent() ? Mono.error(refusal) : next(refusal);
            });
  }

  private Mono<Void> send(Upstream upstream, Upstream.Permit permit, boolean pooled) {
    return upstream
        .client(pooled, http2)
        .request(request.method())
        .uri(request.target(http2))
        .send(
            (head, outbound) -> {
              if (request.hasBody()) {
                permit.uploadBegins();
              }
              return request.send(head, outbound, upstream.origin());
            })
        .responseConnection(
            (head, connection) ->
                Mono.<Void>fromRunnable(
                    () -> {
                      permit.report(Upstream.Outcome.ANSWERED, true);
                      call.answered(head, connection);
                    }))
        .then();
  }

  private static boolean isClosedConnection(Throwable failure) {
    return failure instanceof IOException || failure instanceof AbortedException;
  }

  /** Tells the breaker, and words the reply. What a client can cause must not open the breaker. */
  private RefusalException account(Upstream upstream, Upstream.Permit permit, Throwable failure) {
    RefusalException notTheBackend = otherCause(failure);
    if (notTheBackend != null) {
      permit.report(Upstream.Outcome.ABANDONED, false);
      return notTheBackend;
    }
    boolean timedOut =
        failure instanceof TimeoutException
            || failure instanceof ConnectTimeoutException
            || failure instanceof SslHandshakeTimeoutException;
    boolean clientChoseProtocol =
        http2 && !transport.http2() && !(failure instanceof ConnectException);
    // With no other upstream to turn to, one slow or broken page must not close all the others.
    boolean perhapsOnlyThisPage =
        request.wasSent() && call.route().settings().upstreams().size() == 1;
    permit.report(
        timedOut ? Upstream.Outcome.TIMED_OUT : Upstream.Outcome.FAILED,
        !clientChoseProtocol && !perhapsOnlyThisPage);
    String cause =
        String.valueOf(Throwables.getRootCause(failure).getMessage())
            .replaceFirst("^\\w+\\(.*\\): ", "");
    LOG.warn(
        "request {}: {} {}",
        exchange.id(),
        upstream.name(),
        timedOut ? "did not answer in time" : "failed: " + cause);
    return timedOut
        ? Refusal.UPSTREAM_TIMEOUT.because(
            "The application did not answer in time. Try again in a moment.")
        : Refusal.UPSTREAM_FAILED.because(
            "The application could not be reached. Try again in a moment.");
  }

  private @Nullable RefusalException otherCause(Throwable failure) {
    if (request.clientBrokeOff()) {
      exchange.response().keepAlive(false);
      return requireNonNullElse(
          request.bodyRefusal(),
          Refusal.REQUEST_TIMEOUT.because("The request's body stopped before it was complete."));
    }
    if (Throwables.getCausalChain(failure).stream()
        .anyMatch(
            cause ->
                cause instanceof Http2Exception.HeaderListSizeException size
                    && !size.duringDecode())) {
      return Refusal.HEADERS_TOO_LARGE.because(
          "The headers are larger than the application accepts.");
    }
    // The pool's exceptions are in a package that is not for us to link to.
    return failure.getClass().getSimpleName().startsWith("PoolAcquire")
        ? Refusal.UPSTREAM_UNAVAILABLE.because(
            "The application has too many requests already. Try again shortly.")
        : null;
  }
}
