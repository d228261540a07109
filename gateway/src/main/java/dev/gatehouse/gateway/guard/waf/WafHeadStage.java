package dev.gatehouse.gateway.guard.waf;

import dev.gatehouse.config.applications.waf.Waf;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.gateway.observe.Audit;

/** Begins a request's inspection, with its line and headers. */
public record WafHeadStage(Waf waf, RuleSets rules, Firewall firewall, Audit audit)
    implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    Inspection inspection = firewall.open(exchange, waf, rules, audit).orElse(null);
    if (inspection == null) {
      return new StageResult.Refuse(
          Refusal.WAF_UNAVAILABLE.because(
              "Too many requests are waiting for the firewall. Try again in a moment."));
    }
    exchange.attach(Inspection.class, inspection);
    exchange.onEnd(inspection::end);
    return StageResult.goOnAfter(inspection.head());
  }
}
