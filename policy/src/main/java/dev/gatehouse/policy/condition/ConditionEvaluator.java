package dev.gatehouse.policy.condition;

import dev.gatehouse.policy.facts.Truth;

/** Gives a condition's result: by evaluating it, from a cache, or by assuming one. */
public interface ConditionEvaluator {
  Truth evaluate(Condition condition, Bindings bindings);
}
