package dev.gatehouse.gateway.forward;

import com.google.common.base.CharMatcher;
import dev.gatehouse.config.CookieNames;
import dev.gatehouse.config.HeaderNames;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.HopByHop;
import dev.gatehouse.gateway.exchange.Refusal;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.Iterator;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.netty.ByteBufFlux;
import reactor.netty.Connection;
import reactor.netty.http.client.HttpClientResponse;
import reactor.netty.http.server.HttpServerResponse;

/** A backend's response, from the moment its head is in until its body has been passed on. */
final class Answer {
  /** A body of a known length up to this goes out with the head, in one write. */
  private static final int SMALL_BODY = 16 * 1024;

  private final HttpClientResponse head;
  private final Connection connection;
  private final AtomicBoolean bodyClaimed = new AtomicBoolean();

  Answer(HttpClientResponse head, Connection connection) {
    this.head = head;
    this.connection = connection;
  }

  /** Copies the headers that are meant for the client. */
  void copyHeaders(HttpHeaders to, boolean maySetOurCookies) {
    for (Iterator<Map.Entry<CharSequence, CharSequence>> all =
            head.responseHeaders().iteratorCharSequence();
        all.hasNext(); ) {
      Map.Entry<CharSequence, CharSequence> header = all.next();
      String name = header.getKey().toString().toLowerCase(Locale.ROOT);
      boolean ourCookie =
          name.equals("set-cookie")
              && CookieNames.isOurs(CharMatcher.anyOf("= \t").trimLeadingFrom(header.getValue()));
      if (!HeaderNames.HOP_BY_HOP.contains(name) && (maySetOurCookies || !ourCookie)) {
        to.add(header.getKey(), header.getValue());
      }
    }
    HopByHop.removeNamedBy(head.responseHeaders(), to);
  }

  Mono<Void> relay(Exchange exchange, HttpHeaders headers) {
    if (!bodyClaimed.compareAndSet(false, true)) {
      return Mono.empty();
    }
    String length = head.responseHeaders().get(HttpHeaderNames.CONTENT_LENGTH);
    ByteBufFlux body = connection.inbound().receive();
    if (length != null && Long.parseLong(length) <= SMALL_BODY) {
      return exchange
          .response()
          .send(body.aggregate().retain().doOnSuccess(whole -> start(exchange, headers, length)))
          .then()
          .onErrorMap(
              failure ->
                  Refusal.UPSTREAM_FAILED.because(
                      "The application's answer broke off. Try again in a moment."));
    }
    return start(exchange, headers, length).send(body.retain()).then();
  }

  private HttpServerResponse start(
      Exchange exchange, HttpHeaders headers, @Nullable String length) {
    HttpServerResponse response = exchange.response().status(head.status());
    response.responseHeaders().add(headers);
    if (length != null) {
      response
          .responseHeaders()
          .remove(HttpHeaderNames.TRANSFER_ENCODING)
          .set("Content-Length", length);
    }
    return response;
  }

  /**
   * Gives up a body that nobody read. That closes the connection, unless it is back in the pool.
   */
  void release() {
    if (bodyClaimed.compareAndSet(false, true)) {
      connection.inbound().receive().subscribe(piece -> {}, failure -> {}).dispose();
    }
  }
}
