package dev.gatehouse.gateway.observe;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.policy.decision.Decision;

/** Makes the policy's decision final: it is counted, and goes to the audit log. */
public record AuditStage(String application, Metrics metrics, Audit audit) implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    Decision decision = exchange.evaluation().decision();
    exchange.decided(decision);
    metrics.decided(application, decision);
    audit.decision(exchange, decision);
    return GO_ON;
  }
}
