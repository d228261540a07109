package dev.gatehouse.gateway.exchange;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpHeaders;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Sees the body of a request and of its response before they go on, and can end the exchange
 * instead.
 */
public interface BodyInspector {
  /** Gives the request's body, in pieces that the reader must release. */
  Mono<Flux<ByteBuf>> request();

  /** Gives the response's body in place of {@code body}. The pieces of both are only borrowed. */
  Mono<Flux<ByteBuf>> response(int status, HttpHeaders headers, Flux<ByteBuf> body);
}
