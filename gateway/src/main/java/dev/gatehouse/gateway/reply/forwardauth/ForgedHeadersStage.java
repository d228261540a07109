package dev.gatehouse.gateway.reply.forwardauth;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.config.applications.Application;
import dev.gatehouse.gateway.exchange.CanonicalRequest;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.RefusalException;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.policy.decision.Verdict;

/**
 * Denies a request that the rules allow, if an edge proxy would pass on one of its {@link
 * ForgedHeaders}.
 */
public record ForgedHeadersStage(Application application) implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    if (exchange.evaluation().decision().verdict() != Verdict.ALLOW) {
      return GO_ON;
    }
    CanonicalRequest request = exchange.canonical();
    RefusalException forged =
        ForgedHeaders.in(
            exchange.request().requestHeaders(),
            request.site().identityNames(),
            ForwardAuthReplyStage.identityNames(application),
            request.sentTarget());
    return forged == null ? GO_ON : new StageResult.RefuseAndAudit(forged);
  }
}
