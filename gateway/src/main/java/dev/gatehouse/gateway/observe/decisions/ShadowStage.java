package dev.gatehouse.gateway.observe.decisions;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.config.applications.Application;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;

/** Hands a decision to shadow mode, which compares it on a thread of its own. */
public record ShadowStage(Application application, DecisionRecorder recorder, ShadowMode shadow)
    implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    shadow.offer(recorder.record(exchange, application, shadow.readsHeaders()));
    return GO_ON;
  }
}
