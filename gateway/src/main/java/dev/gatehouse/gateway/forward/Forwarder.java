package dev.gatehouse.gateway.forward;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.config.applications.Application;
import dev.gatehouse.gateway.exchange.BackendReply;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.RequestTraits;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.gateway.guard.cors.BackendCorsHeaders;
import dev.gatehouse.policy.path.PathReading;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.cloud.gateway.handler.FilteringWebHandler;
import reactor.core.publisher.Mono;

/** Sends requests through their route's filters to the backends of one application. */
public final class Forwarder {
  private final Function<PathReading, CompiledRoute> routes;
  private final FilteringWebHandler chains;
  private final OpenStreams streams;

  Forwarder(
      Function<PathReading, CompiledRoute> routes,
      FilteringWebHandler chains,
      OpenStreams streams) {
    this.routes = routes;
    this.chains = chains;
    this.streams = streams;
  }

  /**
   * Sends the client's request. It goes on once the exchange has the head of the backend's reply.
   */
  Mono<StageResult> send(Exchange exchange) {
    BackendCall call =
        call(exchange, OutgoingRequest.of(exchange), exchange.backendHeaderChanges());
    exchange.onEnd(call::release);
    Mono<Void> untilAnswered = chains.handle(call.web());
    // An upload can be a stream too.
    return (RequestTraits.hasBody(exchange) ? streams.over(exchange, untilAnswered) : untilAnswered)
        .then(Mono.fromSupplier(() -> answered(exchange, call)));
  }

  private static StageResult answered(Exchange exchange, BackendCall call) {
    Application application = call.route().application();
    if (application != null && application.cors() != null) {
      BackendCorsHeaders.drop(call.responseHeaders());
    }
    BackendReply reply = call.reply();
    if (reply == null) {
      return new StageResult.Answer(call.sendRedirect());
    }
    exchange.backendReplied(reply);
    return GO_ON;
  }

  /**
   * Gives the reply to a GET of the request's address to {@code lookUp}, and none of it to the
   * client.
   */
  public Mono<Void> lookUp(Exchange exchange, WriteLookUp lookUp) {
    BackendCall call =
        call(
            exchange,
            OutgoingRequest.lookUp(exchange),
            exchange.backendHeaderChanges().andThen(lookUp::request));
    return chains
        .handle(call.web())
        .then(Mono.defer(() -> show(call.reply(), lookUp)))
        .doFinally(signal -> call.release());
  }

  private static Mono<Void> show(@Nullable BackendReply reply, WriteLookUp lookUp) {
    return reply == null
        ? Mono.error(
            Refusal.UNFILTERABLE.because(
                "Nothing was changed: the record must be read first, and this route redirects."))
        : lookUp.response(reply.status(), reply.headers(), reply.body());
  }

  private BackendCall call(
      Exchange exchange, OutgoingRequest outgoing, Consumer<HttpHeaders> lastHeaders) {
    return new BackendCall(
        exchange,
        routes.apply(exchange.canonical().target().path().plain()),
        outgoing,
        lastHeaders,
        streams);
  }
}
