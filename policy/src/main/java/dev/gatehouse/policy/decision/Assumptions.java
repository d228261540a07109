package dev.gatehouse.policy.decision;

import dev.gatehouse.policy.condition.ConditionEvaluator;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.path.PathReading;
import dev.gatehouse.policy.role.HeldRoles;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What to take as given in a decision about a request that nobody has made.
 *
 * @param patterns the pattern subcomponents to take as matching; null to try each on the path
 */
public record Assumptions(
    ConditionEvaluator conditions, HeldRoles roles, @Nullable List<Subcomponent> patterns) {

  /**
   * The decision of the rules alone. An allow stands only if each pending question is answered yes.
   */
  public Decider.Outcome decide(Rules rules, Request request, @Nullable Person person) {
    Grants grants = new Grants(this, request, person, rules.caseSensitive());
    List<PathReading> readings = request.target().path().readings();
    Decision decision = rules.decide(grants, readings.get(0));
    for (int i = 1; i < readings.size(); i++) {
      decision = decision.and(rules.decide(grants, readings.get(i)));
    }
    return new Decider.Outcome(decision, roles, grants.pendingQuestions());
  }
}
