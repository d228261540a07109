package dev.gatehouse.gateway.forward;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.applications.Application;
import dev.gatehouse.gateway.exchange.BodyInspector;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.ReplyRewriter;
import dev.gatehouse.gateway.exchange.WriteLookUp;
import dev.gatehouse.gateway.forward.identity.IdentityHeaders;
import dev.gatehouse.gateway.guard.cors.CrossOrigin;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cloud.gateway.support.ServerWebExchangeUtils;
import org.springframework.http.codec.ServerCodecConfigurer;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.adapter.DefaultServerWebExchange;
import org.springframework.web.server.i18n.FixedLocaleContextResolver;
import org.springframework.web.server.i18n.LocaleContextResolver;
import org.springframework.web.server.session.WebSessionManager;
import reactor.core.publisher.Mono;

/** One forwarded request: what the route's filters see of it, and the backend's answer. */
final class BackendCall {
  private static final String ATTRIBUTE = BackendCall.class.getName();
  private static final WebSessionManager NO_SESSIONS = unused -> Mono.empty();
  private static final LocaleContextResolver LOCALES = new FixedLocaleContextResolver();
  private static final ServerCodecConfigurer NO_CODECS = noCodecs();

  private final Exchange exchange;
  private final CompiledRoute destination;
  private final Consumer<HttpHeaders> identity;
  private final OutgoingRequest outgoing;
  private final FilterRequest request;
  private final FilterResponse response = new FilterResponse();
  private volatile @Nullable BackendResponse answer;
  private volatile boolean released;

  BackendCall(
      Exchange exchange,
      CompiledRoute destination,
      OutgoingRequest outgoing,
      Consumer<HttpHeaders> identity) {
    this.outgoing = outgoing;
    this.exchange = exchange;
    this.destination = destination;
    this.identity = identity;
    this.request =
        new FilterRequest(
            exchange,
            outgoing,
            destination.route().translate(exchange.canonical().target().path()));
  }

  private static ServerCodecConfigurer noCodecs() {
    ServerCodecConfigurer codecs = ServerCodecConfigurer.create();
    codecs.registerDefaults(false);
    return codecs;
  }

  static BackendCall of(ServerWebExchange web) {
    return web.getRequiredAttribute(ATTRIBUTE);
  }

  ServerWebExchange web() {
    ServerWebExchange web =
        new DefaultServerWebExchange(request, response, NO_SESSIONS, NO_CODECS, LOCALES);
    web.getAttributes().put(ATTRIBUTE, this);
    web.getAttributes().put(ServerWebExchangeUtils.GATEWAY_ROUTE_ATTR, destination.chain());
    return web;
  }

  Exchange exchange() {
    return exchange;
  }

  CompiledRoute destination() {
    return destination;
  }

  /** The request for the backend, given what the filters made of it. */
  BackendRequest backendRequest(ServerWebExchange web) {
    ServerHttpRequest filtered = web.getRequest();
    Application application = destination.application();
    boolean keepHost =
        application == null
            || application.preserveHost()
            || web.getAttributes()
                .containsKey(ServerWebExchangeUtils.PRESERVE_HOST_HEADER_ATTRIBUTE);
    return new BackendRequest(
        exchange,
        request.pathAfter(filtered),
        request.headersAfter(filtered),
        keepHost,
        outgoing,
        last -> {
          IdentityHeaders.addForwarding(exchange, last);
          identity.accept(last);
        });
  }

  void answered(BackendResponse received) {
    answer = received;
    if (released) {
      // The client left, on another thread, just as the head came in.
      received.release();
    }
    received.copyHeaders(responseHeaders(), destination.application() == null);
    new ReverseTranslation(destination.route(), exchange.canonical()).apply(responseHeaders());
  }

  HttpHeaders responseHeaders() {
    return response.nativeHeaders();
  }

  /** Gives the backend's answer to {@code lookUp}, and none of it to the client. */
  Mono<Void> showTo(WriteLookUp lookUp) {
    BackendResponse received = answer;
    return received == null
        ? Mono.error(
            Refusal.UNFILTERABLE.because(
                "Nothing was changed: the record must be read first, and this route redirects."))
        : received.showTo(lookUp, responseHeaders());
  }

  /** Writes the reply once the filters are done with its head. */
  Mono<Void> reply(
      @Nullable BodyInspector inspector, @Nullable ReplyRewriter rewriter, OpenStreams streams) {
    Application application = destination.application();
    if (application != null && application.cors() != null) {
      CrossOrigin.dropOwn(responseHeaders());
    }
    BackendResponse received = answer;
    if (received != null) {
      Supplier<Mono<Void>> passOn =
          () ->
              rewriter == null
                  ? received.relay(exchange, responseHeaders(), streams)
                  : received.rewrite(exchange, responseHeaders(), rewriter, streams);
      return inspector == null ? passOn.get() : received.showTo(inspector).then(Mono.defer(passOn));
    }
    // A filter has answered with a redirect.
    exchange
        .answer(HttpResponseStatus.valueOf(requireNonNull(response.getStatusCode()).value()))
        .responseHeaders()
        .add(responseHeaders());
    return exchange.response().send();
  }

  void release() {
    released = true;
    BackendResponse received = answer;
    if (received != null) {
      received.release();
    }
  }
}
