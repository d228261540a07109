package dev.gatehouse.gateway.authorize;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.policy.facts.Person;

/** Settles a re-check: the decision counts if the stream is still the same person's. */
public record RecheckStage() implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    Person before = exchange.stream().person();
    Person now = exchange.person();
    // After a rename, the backend would go on knowing them by a login that can be someone else's.
    if (before == null || (now != null && now.login().equals(before.login()))) {
      exchange.decided(exchange.evaluation().decision());
    }
    return GO_ON;
  }
}
