package dev.gatehouse.gateway.forward;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpHeaders;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** A GET for a request's own address, whose reply says whether the request may follow. */
public interface WriteLookUp {
  /** Has the last word on the headers that the backend gets. */
  void request(HttpHeaders headers);

  /** Completes if the request may follow, and else signals a refusal. */
  Mono<Void> response(int status, HttpHeaders headers, Flux<ByteBuf> body);
}
