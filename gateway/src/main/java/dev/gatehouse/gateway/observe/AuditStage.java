package dev.gatehouse.gateway.observe;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;
import static java.util.Objects.requireNonNull;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.policy.decision.Decision;

/** Counts the decision, and writes it to the audit log. */
public record AuditStage(String application, Metrics metrics, Audit audit) implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    Decision decision = requireNonNull(exchange.decision());
    metrics.decided(application, decision);
    audit.decision(exchange, decision);
    return GO_ON;
  }
}
