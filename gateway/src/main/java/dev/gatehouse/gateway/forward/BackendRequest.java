package dev.gatehouse.gateway.forward;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Utf8;
import com.google.common.collect.ImmutableSet;
import dev.gatehouse.config.values.Origin;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.RefusalException;
import dev.gatehouse.gateway.exchange.RequestTraits;
import dev.gatehouse.gateway.forward.upstream.InterimResponseHandler;
import dev.gatehouse.policy.path.LetterCase;
import dev.gatehouse.policy.path.Percent;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http2.Http2StreamChannel;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.netty.NettyOutbound;
import reactor.netty.http.client.HttpClientRequest;

/**
 * Writes a request to a backend: the head that we built, and the client's body as it streams in.
 */
final class BackendRequest {
  private static final ImmutableSet<HttpMethod> IDEMPOTENT =
      ImmutableSet.of(
          HttpMethod.GET,
          HttpMethod.HEAD,
          HttpMethod.OPTIONS,
          HttpMethod.TRACE,
          HttpMethod.PUT,
          HttpMethod.DELETE);

  private final Exchange exchange;
  private final String path;
  private final HttpHeaders headers;
  private final OutgoingRequest outgoing;
  private final @Nullable String keptHost;
  private final Consumer<HttpHeaders> lastHeaders;
  private volatile long progressNanos;
  private volatile @Nullable Channel connection;
  private volatile boolean reused;
  private volatile boolean bodyOpen;
  private volatile boolean bodyFailed;
  private volatile @Nullable RefusalException bodyRefusal;

  BackendRequest(
      Exchange exchange,
      String path,
      HttpHeaders headers,
      boolean keepHost,
      OutgoingRequest outgoing,
      Consumer<HttpHeaders> lastHeaders) {
    this.outgoing = outgoing;
    this.exchange = exchange;
    this.path = path;
    this.keptHost = keepHost ? headers.get(HttpHeaderNames.HOST) : null;
    this.headers = headers.remove(HttpHeaderNames.HOST);
    this.lastHeaders = lastHeaders;
  }

  /** The path and query, as the text that Netty's encoder turns back into the bytes that came. */
  String target(boolean http2) {
    String octets = exchange.canonical().target().withQuery(path);
    if (http2 || LetterCase.isAscii(octets)) {
      return octets;
    }
    byte[] bytes = octets.getBytes(ISO_8859_1);
    return Utf8.isWellFormed(bytes) ? new String(bytes, UTF_8) : Percent.encodeOctets(octets, "");
  }

  HttpMethod method() {
    return outgoing.method();
  }

  boolean hasBody() {
    return outgoing.body() != null;
  }

  boolean isGrpc() {
    return RequestTraits.isGrpc(exchange, headers);
  }

  /** Notes that the wait for a backend starts anew. */
  void progressed() {
    progressNanos = System.nanoTime();
  }

  long progressNanos() {
    return progressNanos;
  }

  /** Whether any of the request may have reached a backend. */
  boolean wasSent() {
    return connection != null;
  }

  /** Whether it went out on a pooled connection, and sending it again can do no harm. */
  boolean mayBeRepeated() {
    return reused && !hasBody() && IDEMPOTENT.contains(method());
  }

  /** If the backend is ready for more of the body, it is the client who does not deliver. */
  void timedOut() {
    Channel backend = connection;
    if (bodyOpen && backend != null && backend.isWritable()) {
      bodyFailed = true;
    }
  }

  /** Why a stage of ours stopped the body on its way, if one did. */
  @Nullable RefusalException bodyRefusal() {
    return bodyRefusal;
  }

  boolean clientBrokeOff() {
    return bodyFailed;
  }

  Publisher<Void> send(HttpClientRequest request, NettyOutbound outbound, Origin upstream) {
    outbound.withConnection(
        opened -> {
          reused = InterimResponseHandler.startRequest(opened);
          connection = opened.channel();
        });
    // Clearing drops the User-Agent and Accept that the client library would invent.
    HttpHeaders head =
        request
            .requestHeaders()
            .clear()
            .add("Host", requireNonNullElse(keptHost, upstream.authority()))
            .add(headers);
    addHopHeaders(head);
    lastHeaders.accept(head);
    progressed();
    Flux<ByteBuf> body = outgoing.body();
    if (body == null) {
      return outbound;
    }
    bodyOpen = true;
    // Not send(), which would gather the whole body of a GET or DELETE in memory.
    return outbound.sendObject(
        Backpressure.of(body, exchange.channel())
            .doOnNext(
                piece -> {
                  progressed();
                  exchange.receivedPiece();
                })
            .doOnComplete(() -> bodyOpen = false)
            .doOnError(RefusalException.class, refusal -> bodyRefusal = refusal)
            .doOnError(failure -> bodyFailed = true));
  }

  private void addHopHeaders(HttpHeaders head) {
    HttpHeaders sent = exchange.request().requestHeaders();
    String contentLength = outgoing.contentLength();
    if (contentLength != null) {
      head.add("Content-Length", contentLength);
    } else if (hasBody()) {
      head.add("Transfer-Encoding", HttpHeaderValues.CHUNKED);
    }
    if (RequestTraits.isWebSocket(exchange)) {
      head.add("Connection", "Upgrade").add("Upgrade", "websocket");
    } else if (connection instanceof Http2StreamChannel
        && sent.containsValue(HttpHeaderNames.TE, HttpHeaderValues.TRAILERS, true)) {
      head.add(HttpHeaderNames.TE, HttpHeaderValues.TRAILERS);
    }
  }
}
