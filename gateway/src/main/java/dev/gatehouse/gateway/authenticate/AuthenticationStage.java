package dev.gatehouse.gateway.authenticate;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import java.util.List;

/**
 * Finds out who is asking. The first authenticator whose credential is there decides; with none,
 * the caller is anonymous.
 */
public record AuthenticationStage(List<Authenticator> authenticators) implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    return ask(0, exchange);
  }

  private StageResult ask(int index, Exchange exchange) {
    if (index == authenticators.size()) {
      return GO_ON;
    }
    return authenticators
        .get(index)
        .authenticate(exchange)
        .then(
            answer -> {
              if (answer instanceof Authenticator.Identified identified) {
                exchange.authenticated(identified.caller());
                return GO_ON;
              }
              return answer instanceof Authenticator.Failed failed
                  ? new StageResult.RefuseAndAudit(failed.refusal())
                  : ask(index + 1, exchange);
            });
  }
}
