package dev.gatehouse.gateway.exchange;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpHeaders;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Replaces a backend's reply, and has a say in the request for it. */
public interface ReplyRewriter {
  /** What must be asked of the backend before it gets the request, if anything. */
  @Nullable WriteLookUp lookUp();

  /** Has the last word on the headers that the backend gets. */
  void request(HttpHeaders headers);

  /**
   * Changes the reply's headers, and gives its new body; or nothing, to let the old one pass. The
   * pieces are only borrowed.
   */
  Mono<byte[]> response(int status, HttpHeaders headers, Flux<ByteBuf> body);
}
