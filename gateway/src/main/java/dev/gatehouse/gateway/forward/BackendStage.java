package dev.gatehouse.gateway.forward;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;

/**
 * Sends the request through its route's filters to a backend, and waits for the head of the reply.
 */
public record BackendStage(Forwarder forwarder) implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    return new StageResult.Wait(forwarder.send(exchange));
  }
}
