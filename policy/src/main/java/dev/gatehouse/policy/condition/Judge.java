package dev.gatehouse.policy.condition;

/** Gives a condition's result: by evaluating it, from a cache, or by supposing one. */
public interface Judge {
  Truth judge(Condition condition, Bindings bindings);
}
