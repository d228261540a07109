package dev.gatehouse.gateway.forward;

import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import org.reactivestreams.Publisher;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DefaultDataBufferFactory;
import org.springframework.http.server.reactive.AbstractServerHttpResponse;
import org.springframework.http.support.Netty4HeadersAdapter;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * The response as route filters see it: a status and headers. {@link NettyBackendReply} writes them
 * out.
 */
final class FilterResponse extends AbstractServerHttpResponse {
  private final HttpHeaders headers;

  FilterResponse() {
    this(new DefaultHttpHeaders());
  }

  private FilterResponse(HttpHeaders headers) {
    super(
        DefaultDataBufferFactory.sharedInstance,
        new org.springframework.http.HttpHeaders(new Netty4HeadersAdapter(headers)));
    this.headers = headers;
  }

  HttpHeaders nativeHeaders() {
    return headers;
  }

  @Override
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  public <T> T getNativeResponse() {
    return (T) headers;
  }

  @Override
  protected Mono<Void> writeWithInternal(Publisher<? extends DataBuffer> body) {
    return Mono.error(new IllegalStateException("route filters do not write bodies"));
  }

  @Override
  protected Mono<Void> writeAndFlushWithInternal(
      Publisher<? extends Publisher<? extends DataBuffer>> body) {
    return writeWithInternal(Flux.concat(body));
  }

  @Override
  protected void applyStatusCode() {}

  @Override
  protected void applyHeaders() {}

  @Override
  protected void applyCookies() {}
}
