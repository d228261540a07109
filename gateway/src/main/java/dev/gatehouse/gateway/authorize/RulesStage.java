package dev.gatehouse.gateway.authorize;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.PolicyInput;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.Rules;
import dev.gatehouse.policy.facts.Request;
import io.netty.handler.codec.http.HttpHeaders;
import java.time.InstantSource;

/** Asks an application's rules about the request. */
public record RulesStage(Rules rules, Decider decider, InstantSource clock) implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    HttpHeaders headers = exchange.canonical().headers();
    Request request = PolicyInput.of(exchange, () -> PolicyInput.byName(headers), clock.instant());
    exchange.evaluated(
        decider.decide(
            rules, request, exchange.caller().person(), PolicyInput.methodOverrides(headers)));
    return GO_ON;
  }
}
