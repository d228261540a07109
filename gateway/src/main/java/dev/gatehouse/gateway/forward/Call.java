package dev.gatehouse.gateway.forward;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.identity.IdentityHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.function.Consumer;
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
final class Call {
  private static final String ATTRIBUTE = Call.class.getName();
  private static final WebSessionManager NO_SESSIONS = unused -> Mono.empty();
  private static final LocaleContextResolver LOCALES = new FixedLocaleContextResolver();
  private static final ServerCodecConfigurer NO_CODECS = noCodecs();

  private final Exchange exchange;
  private final Destination destination;
  private final Consumer<HttpHeaders> identity;
  private final FilterRequest request;
  private final FilterResponse response = new FilterResponse();
  private volatile @Nullable Answer answer;

  Call(Exchange exchange, Destination destination, Consumer<HttpHeaders> identity) {
    this.exchange = exchange;
    this.destination = destination;
    this.identity = identity;
    this.request =
        new FilterRequest(
            exchange, destination.route().translate(exchange.arrival().target().path()));
  }

  private static ServerCodecConfigurer noCodecs() {
    ServerCodecConfigurer codecs = ServerCodecConfigurer.create();
    codecs.registerDefaults(false);
    return codecs;
  }

  static Call of(ServerWebExchange web) {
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

  Destination destination() {
    return destination;
  }

  /** The request for the backend, given what the filters made of it. */
  BackendRequest backendRequest(ServerHttpRequest filtered) {
    HttpHeaders headers = request.headersAfter(filtered);
    return new BackendRequest(
        exchange,
        request.pathAfter(filtered),
        headers,
        last -> {
          IdentityHeaders.addForwarding(exchange, last);
          identity.accept(last);
        });
  }

  void answered(Answer received) {
    answer = received;
    received.copyHeaders(response.nativeHeaders(), destination.isProvider());
  }

  Mono<Void> relayResponse() {
    return requireNonNull(answer).relay(exchange, response.nativeHeaders());
  }

  void release() {
    Answer received = answer;
    if (received != null) {
      received.release();
    }
  }
}
