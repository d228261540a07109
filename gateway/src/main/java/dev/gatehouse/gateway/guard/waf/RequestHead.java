package dev.gatehouse.gateway.guard.waf;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.applications.waf.Waf;
import dev.gatehouse.gateway.exchange.CanonicalRequest;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.RequestTraits;
import dev.gatehouse.gateway.guard.waf.modsecurity.Intervention;
import dev.gatehouse.gateway.guard.waf.modsecurity.Transaction;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http2.Http2StreamChannel;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** A request's line and headers, as the engine is to see them. */
final class RequestHead {
  private RequestHead() {}

  static @Nullable Intervention show(Exchange exchange, Waf waf, Transaction transaction) {
    CanonicalRequest canonical = exchange.canonical();
    HttpVersion version = exchange.request().version();
    transaction.begin(
        canonical.client().addressText(),
        (InetSocketAddress) requireNonNull(exchange.request().connectionHostAddress()),
        canonical.method(),
        canonical.target().withQuery(canonical.target().path().raw()),
        exchange.channel() instanceof Http2StreamChannel
            ? "2.0"
            : version.equals(HttpVersion.HTTP_1_0) && !canonical.isForwardAuth() ? "1.0" : "1.1");
    // Rules see what the backend will. A header that is dropped on the way must not pick the
    // parser.
    canonical
        .headers()
        .forEach(
            header -> {
              if (!header.getKey().equalsIgnoreCase("Host")) {
                transaction.addRequestHeader(header.getKey(), header.getValue());
              }
            });
    transaction.addRequestHeader("Host", canonical.site().origin().authority());
    String length =
        canonical.isForwardAuth()
            ? null
            : exchange.request().requestHeaders().get(HttpHeaderNames.CONTENT_LENGTH);
    if (length != null) {
      transaction.addRequestHeader("Content-Length", length);
    } else if (RequestTraits.hasBody(exchange) && !canonical.isForwardAuth()) {
      transaction.addRequestHeader("Transfer-Encoding", "chunked");
    } else if (!RequestTraits.isGetOrHead(exchange)) {
      transaction.addRequestHeader("Content-Length", "0");
    }
    RuleSources.hints(waf, canonical.target().path())
        .forEach(hint -> transaction.addRequestHeader(RuleSources.HINT_HEADER, hint));
    return transaction.requestHeaders();
  }
}
