package dev.gatehouse.gateway.guard;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.gateway.exchange.CanonicalRequest;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Replies;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;

/** {@code server.tls.redirect}: sends a plain request for an https site to that site. */
public record HttpsRedirectStage() implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    CanonicalRequest request = exchange.canonical();
    return request.client().encrypted()
        ? GO_ON
        : new StageResult.Answer(
            Replies.redirect(exchange, 308, request.site().origin() + request.pathAndQuery()));
  }
}
