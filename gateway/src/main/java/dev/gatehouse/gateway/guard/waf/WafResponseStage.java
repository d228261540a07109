package dev.gatehouse.gateway.guard.waf;

import dev.gatehouse.gateway.exchange.BackendReply;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;

/**
 * Holds a backend's reply back until the firewall has read its head, and the start of a document.
 */
public record WafResponseStage() implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    BackendReply reply = exchange.backendReply();
    return StageResult.goOnAfter(
        exchange
            .attached(Inspection.class)
            .orElseThrow()
            .response(reply.status(), reply.receivedHeaders(), reply.body())
            .doOnNext(reply::replay));
  }
}
