package dev.gatehouse.gateway.guard.waf;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.RequestTraits;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;

/** Holds a request's body back until the firewall has read it. */
public record WafBodyStage() implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    return RequestTraits.hasBody(exchange)
        ? StageResult.goOnAfter(
            exchange
                .attached(Inspection.class)
                .orElseThrow()
                .request()
                .doOnNext(exchange::replayBody))
        : GO_ON;
  }
}
