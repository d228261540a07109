package dev.gatehouse.gateway.guard.cors;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.applications.cors.Cors;
import dev.gatehouse.gateway.exchange.Caller;
import dev.gatehouse.gateway.exchange.CanonicalRequest;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.RequestTraits;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import io.netty.handler.codec.http.HttpHeaderNames;

/**
 * Denies a WebSocket that a page on another site opens with a person's cookie. Browsers apply no
 * CORS to WebSockets, but they always name the page's origin.
 */
public record WebSocketOriginStage(Application application) implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    return exchange.caller() instanceof Caller.Known known
            && known.byCookie()
            && isForeignWebSocket(exchange)
        ? new StageResult.RefuseAndAudit(
            Refusal.CROSS_ORIGIN.because(
                "A page on another site opened this WebSocket. To allow that, list the site under cors."))
        : GO_ON;
  }

  private boolean isForeignWebSocket(Exchange exchange) {
    // An edge proxy that asks about a handshake leaves out its Upgrade header.
    if (!RequestTraits.isWebSocket(exchange)
        && !exchange.request().requestHeaders().contains(HttpHeaderNames.SEC_WEBSOCKET_VERSION)) {
      return false;
    }
    CanonicalRequest canonical = exchange.canonical();
    Cors cors = application.cors();
    for (String origin : exchange.request().requestHeaders().getAll(HttpHeaderNames.ORIGIN)) {
      boolean own =
          origin.equals(application.origin().toString())
              || origin.equals(canonical.client().scheme() + "://" + canonical.target().host());
      if (!own && !(cors != null && cors.credentials() && cors.origins().contains(origin))) {
        return true;
      }
    }
    return false;
  }
}
