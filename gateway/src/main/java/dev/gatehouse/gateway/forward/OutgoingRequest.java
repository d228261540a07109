package dev.gatehouse.gateway.forward;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.RequestTraits;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;

/**
 * What is to be sent to a request's address, before the route's filters have seen it.
 *
 * @param headers they are changed on the way
 * @param body null if there is none
 * @param contentLength null if the client has named none
 */
record OutgoingRequest(
    HttpMethod method,
    HttpHeaders headers,
    @Nullable Flux<ByteBuf> body,
    @Nullable String contentLength) {

  /** The client's own request. */
  static OutgoingRequest of(Exchange exchange) {
    return new OutgoingRequest(
        exchange.request().method(),
        exchange.canonical().headers(),
        RequestTraits.hasBody(exchange) ? exchange.body() : null,
        exchange.request().requestHeaders().get(HttpHeaderNames.CONTENT_LENGTH));
  }

  /** A GET that leaves the client's request as it is. */
  static OutgoingRequest lookUp(Exchange exchange) {
    return new OutgoingRequest(HttpMethod.GET, exchange.canonical().headers().copy(), null, null);
  }
}
