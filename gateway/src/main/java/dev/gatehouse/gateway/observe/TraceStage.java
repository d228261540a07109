package dev.gatehouse.gateway.observe;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;

/** Starts the request's span, which {@link Traces#finished} ends. */
public record TraceStage(Traces traces) implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    traces.start(exchange);
    return GO_ON;
  }
}
