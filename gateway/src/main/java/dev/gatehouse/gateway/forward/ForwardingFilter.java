package dev.gatehouse.gateway.forward;

import com.google.common.base.Throwables;
import dev.gatehouse.config.Origin;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Refused;
import io.netty.channel.ConnectTimeoutException;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.cloud.gateway.filter.GatewayFilterChain;
import org.springframework.cloud.gateway.filter.GlobalFilter;
import org.springframework.core.Ordered;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/**
 * The last filter of every route: sends the request, and completes when the answer's head is in.
 */
final class ForwardingFilter implements GlobalFilter, Ordered {
  private static final Logger LOG = LoggerFactory.getLogger(ForwardingFilter.class);

  @Override
  public int getOrder() {
    return LOWEST_PRECEDENCE;
  }

  @Override
  public Mono<Void> filter(ServerWebExchange web, GatewayFilterChain chain) {
    Call call = Call.of(web);
    Exchange exchange = call.exchange();
    Destination destination = call.destination();
    BackendRequest request = call.backendRequest(web.getRequest());
    Origin upstream = destination.route().upstream();
    String host =
        destination.preserveHost()
            ? exchange.arrival().target().host().toString()
            : upstream.authority();
    return destination
        .client()
        .request(exchange.request().method())
        .uri(request.target())
        .send((head, outbound) -> request.send(head, outbound, host))
        .responseConnection(
            (head, connection) ->
                Mono.<Void>fromRunnable(() -> call.answered(new Answer(head, connection))))
        .then()
        .timeout(
            HeadDeadline.of(exchange.channel().eventLoop(), request, destination.responseTimeout()))
        .onErrorMap(failure -> refusal(exchange, upstream, failure));
  }

  private static Refused refusal(Exchange exchange, Origin upstream, Throwable failure) {
    boolean timedOut =
        failure instanceof TimeoutException || failure instanceof ConnectTimeoutException;
    LOG.warn(
        "request {}: {} {}",
        exchange.id(),
        upstream,
        timedOut
            ? "did not answer in time"
            : "failed: " + Throwables.getRootCause(failure).getMessage());
    return timedOut
        ? Refusal.UPSTREAM_TIMEOUT.because(
            "The application did not answer in time. Try again in a moment.")
        : Refusal.UPSTREAM_FAILED.because(
            "The application could not be reached. Try again in a moment.");
  }
}
