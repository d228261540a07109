package dev.gatehouse.gateway.forward;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Utf8;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.policy.path.LetterCase;
import dev.gatehouse.policy.path.Percent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.netty.NettyOutbound;
import reactor.netty.http.client.HttpClientRequest;

/**
 * Writes a request to a backend: the head that we built, and the client's body as it streams in.
 */
final class BackendRequest {
  private final Exchange exchange;
  private final String path;
  private final HttpHeaders headers;
  private final Consumer<HttpHeaders> lastHeaders;
  private final @Nullable String contentLength;
  private final boolean chunked;
  private volatile long progressNanos = System.nanoTime();

  BackendRequest(
      Exchange exchange, String path, HttpHeaders headers, Consumer<HttpHeaders> lastHeaders) {
    this.exchange = exchange;
    this.path = path;
    this.headers = headers;
    this.lastHeaders = lastHeaders;
    HttpHeaders sent = exchange.request().requestHeaders();
    this.contentLength = sent.get(HttpHeaderNames.CONTENT_LENGTH);
    this.chunked = contentLength == null && sent.contains(HttpHeaderNames.TRANSFER_ENCODING);
  }

  /**
   * The request line's target, as the text that Netty's encoder turns back into the bytes that
   * came.
   */
  String target() {
    String octets = exchange.arrival().target().withQuery(path);
    if (LetterCase.isAscii(octets)) {
      return octets;
    }
    byte[] bytes = octets.getBytes(ISO_8859_1);
    return Utf8.isWellFormed(bytes) ? new String(bytes, UTF_8) : Percent.encodeOctets(octets, "");
  }

  boolean hasBody() {
    return chunked || (contentLength != null && !contentLength.equals("0"));
  }

  /** When the last piece of the request went out. */
  long progressNanos() {
    return progressNanos;
  }

  Publisher<Void> send(HttpClientRequest request, NettyOutbound outbound, String host) {
    // Clearing drops the User-Agent and Accept that the client library would invent.
    HttpHeaders head = request.requestHeaders().clear().add("Host", host).add(headers);
    if (contentLength != null) {
      head.add("Content-Length", contentLength);
    } else if (chunked) {
      head.add("Transfer-Encoding", HttpHeaderValues.CHUNKED);
    }
    lastHeaders.accept(head);
    // Not send(), which would gather the whole body of a GET or DELETE in memory.
    return hasBody()
        ? outbound.sendObject(
            exchange
                .request()
                .receive()
                .retain()
                .doOnNext(piece -> progressNanos = System.nanoTime()))
        : outbound;
  }
}
