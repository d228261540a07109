package dev.gatehouse.gateway.reply;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;

/**
 * Ends a request where there is no backend: on the provider's own host, or for an application that
 * only an edge proxy forwards to.
 */
public record NotFoundStage() implements Stage {
  static StageResult noPage() {
    return new StageResult.Refuse(
        Refusal.NOT_FOUND.because("Gatehouse has no page at this address."));
  }

  @Override
  public StageResult run(Exchange exchange) {
    return noPage();
  }
}
