package dev.gatehouse.gateway.authenticate;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.RefusalException;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.policy.facts.Person;
import java.util.List;

/**
 * Ends a stream whose caller has changed. After a rename, the backend would go on knowing them by a
 * login that can be someone else's.
 */
public record SamePersonStage() implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    Person before = exchange.rechecked().caller().person();
    Person now = exchange.caller().person();
    return before == null || (now != null && now.login().equals(before.login()))
        ? GO_ON
        : new StageResult.Refuse(
            new RefusalException(
                403,
                "access_lost",
                "Access denied",
                "The stream was opened by someone else.",
                List.of()));
  }
}
