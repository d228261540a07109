package dev.gatehouse.gateway.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gatehouse.gateway.exchange.BackendReply;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** A backend's reply without a backend. */
public final class TestReply implements BackendReply {
  private final int status;
  private final HttpHeaders headers;
  private Flux<ByteBuf> body;
  private String sent;

  public TestReply(int status, String type, String body) {
    this.status = status;
    this.headers = new DefaultHttpHeaders().add("Content-Type", type);
    this.body = TestExchange.bytes(body);
  }

  @Override
  public int status() {
    return status;
  }

  @Override
  public HttpHeaders receivedHeaders() {
    return headers;
  }

  @Override
  public HttpHeaders headers() {
    return headers;
  }

  /** Like a real one, it is gone once it has been read. */
  @Override
  public Flux<ByteBuf> body() {
    Flux<ByteBuf> once = body;
    return once.doOnSubscribe(unused -> body = Flux.empty());
  }

  @Override
  public void replay(Flux<ByteBuf> same) {
    body = same;
  }

  @Override
  public void replace(byte[] other) {
    body = TestExchange.bytes(new String(other, UTF_8));
  }

  @Override
  public Mono<Void> send() {
    return Mono.fromRunnable(() -> sent = TestExchange.text(body()));
  }

  /** Null until it is sent. */
  public String sent() {
    return sent;
  }
}
