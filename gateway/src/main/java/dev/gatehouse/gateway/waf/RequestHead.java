package dev.gatehouse.gateway.waf;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Waf;
import dev.gatehouse.gateway.exchange.Arrival;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.modsecurity.Intervention;
import dev.gatehouse.gateway.modsecurity.Transaction;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http2.Http2StreamChannel;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** A request's line and headers, as the engine is to see them. */
final class RequestHead {
  private RequestHead() {}

  static @Nullable Intervention show(Exchange exchange, Waf waf, Transaction transaction) {
    Arrival arrival = exchange.arrival();
    HttpVersion version = exchange.request().version();
    transaction.begin(
        arrival.client().addressText(),
        (InetSocketAddress) requireNonNull(exchange.request().connectionHostAddress()),
        arrival.method(),
        arrival.target().withQuery(arrival.target().path().raw()),
        exchange.channel() instanceof Http2StreamChannel
            ? "2.0"
            : version.equals(HttpVersion.HTTP_1_0) && !arrival.isQuestion() ? "1.0" : "1.1");
    // Rules see what the backend will. A header that is dropped on the way must not pick the
    // parser.
    arrival
        .headers()
        .forEach(
            header -> {
              if (!header.getKey().equalsIgnoreCase("Host")) {
                transaction.addRequestHeader(header.getKey(), header.getValue());
              }
            });
    transaction.addRequestHeader("Host", arrival.site().origin().authority());
    String length =
        arrival.isQuestion()
            ? null
            : exchange.request().requestHeaders().get(HttpHeaderNames.CONTENT_LENGTH);
    if (length != null) {
      transaction.addRequestHeader("Content-Length", length);
    } else if (exchange.hasBody() && !arrival.isQuestion()) {
      transaction.addRequestHeader("Transfer-Encoding", "chunked");
    } else if (!exchange.isRead()) {
      transaction.addRequestHeader("Content-Length", "0");
    }
    RuleBook.hints(waf, arrival.target().path())
        .forEach(hint -> transaction.addRequestHeader(RuleBook.HINT_HEADER, hint));
    return transaction.requestHeaders();
  }
}
