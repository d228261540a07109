package dev.gatehouse.gateway.authorize;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;

/**
 * Makes what the policy has said the request's decision. Only a stream that has one is checked
 * again while it is open.
 */
public record FinalDecisionStage() implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    exchange.decided(exchange.evaluation().decision());
    return GO_ON;
  }
}
