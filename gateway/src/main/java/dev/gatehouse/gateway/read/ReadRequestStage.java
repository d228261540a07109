package dev.gatehouse.gateway.read;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;

/** Gives the exchange its canonical request, or refuses one that could be read in two ways. */
public record ReadRequestStage(RequestReader reader) implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    exchange.read(reader.read(exchange));
    return GO_ON;
  }
}
