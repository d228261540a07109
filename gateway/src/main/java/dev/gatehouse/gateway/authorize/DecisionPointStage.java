package dev.gatehouse.gateway.authorize;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.pdp.Answer;
import dev.gatehouse.pdp.DecisionPoint;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.Decision;
import dev.gatehouse.policy.decision.PendingQuestion;
import dev.gatehouse.policy.decision.Reason;
import java.util.List;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/**
 * Asks all the questions that the rules have left for decision points, at once. One no denies;
 * short of that, one missing answer makes the decision unavailable.
 *
 * @param points by their names
 */
public record DecisionPointStage(Function<String, DecisionPoint> points) implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    Decider.Outcome outcome = exchange.evaluation();
    if (outcome.pendingQuestions().isEmpty()) {
      return GO_ON;
    }
    Decision granted = new Decision(Reason.GRANTED, outcome.decision().subcomponent());
    return StageResult.goOnAfter(
        outcome.pendingQuestions().stream()
            .map(pending -> ask(pending, exchange.id(), granted))
            .reduce((one, other) -> one.zipWith(other, Decision::and))
            .orElseThrow()
            .doOnNext(
                decision ->
                    exchange.evaluated(new Decider.Outcome(decision, outcome.roles(), List.of()))));
  }

  private Mono<Decision> ask(PendingQuestion pending, String requestId, Decision granted) {
    return points
        .apply(pending.decisionPoint())
        .ask(pending.question(), requestId)
        .defaultIfEmpty(Answer.UNAVAILABLE)
        .map(
            answer ->
                switch (answer) {
                  case YES -> granted;
                  case NO -> new Decision(Reason.DECISION_POINT_DENIED, pending.subcomponent());
                  case UNAVAILABLE ->
                      new Decision(Reason.DECISION_POINT_UNAVAILABLE, pending.subcomponent());
                });
  }
}
