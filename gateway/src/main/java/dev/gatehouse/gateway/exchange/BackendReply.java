package dev.gatehouse.gateway.exchange;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpHeaders;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** A backend's response whose head is in, and of which nothing has gone to the client. */
public interface BackendReply {
  int status();

  /** As the backend sent them. */
  HttpHeaders receivedHeaders();

  /** What the client will get. A stage may change them. */
  HttpHeaders headers();

  /**
   * It can be read once, and its pieces are only borrowed. A stage that reads it must put a body
   * back.
   */
  Flux<ByteBuf> body();

  /** Puts back the same bytes, from another source. */
  void replay(Flux<ByteBuf> body);

  /** Puts other bytes in the body's place. */
  void replace(byte[] body);

  /** Passes it on to the client. */
  Mono<Void> send();
}
