package dev.gatehouse.gateway.observe.decisions;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.config.applications.Application;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Purpose;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.policy.decision.Verdict;

/** Keeps a decision for the console. Allowed visits to Gatehouse's own pages are left out. */
public record RecentDecisionStage(
    Application application, DecisionRecorder recorder, RecentDecisions recent) implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    boolean toOwnPage =
        exchange.purpose() == Purpose.PROXY
            && application.routes().isEmpty()
            && exchange.evaluation().decision().verdict() == Verdict.ALLOW;
    if (!toOwnPage) {
      recent.add(exchange, recorder.record(exchange, application, false));
    }
    return GO_ON;
  }
}
