package dev.gatehouse.policy.condition;

import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelRuntime;
import dev.cel.runtime.CelVariableResolver;
import dev.gatehouse.policy.InvalidRuleException;
import java.util.Set;

/** A compiled {@code when}. */
public final class Condition {
  private final CelRuntime.Program program;
  private final Set<Variable> reads;
  private final boolean personal;

  Condition(CelRuntime.Program program, Set<Variable> reads) {
    this.program = program;
    this.reads = reads;
    this.personal = reads.stream().allMatch(Variable::isOfPerson);
  }

  /** Compiles the condition of a grant whose subcomponent has these {@code {name}} segments. */
  public static Condition forGrant(String source, Set<String> params) throws InvalidRuleException {
    return ConditionCompiler.compile(source, params);
  }

  public static Condition forRole(String source) throws InvalidRuleException {
    Condition condition = ConditionCompiler.compile(source, Set.of());
    if (condition.readsRoles()) {
      throw new InvalidRuleException("a role cannot depend on user.roles; use includes");
    }
    if (condition.readsPath()) {
      throw new InvalidRuleException(
          "a role cannot depend on the path; put this condition in a subcomponent's grant");
    }
    return condition;
  }

  /** Whether the result depends on nothing but the person and their roles, and so can be cached. */
  public boolean isPersonal() {
    return personal;
  }

  public boolean readsPerson() {
    return reads.stream().anyMatch(Variable::isOfPerson);
  }

  public boolean readsRoles() {
    return reads.contains(Variable.ROLES);
  }

  public boolean readsPath() {
    return reads.contains(Variable.PATH) || reads.contains(Variable.PARAMS);
  }

  public Truth evaluate(Bindings bindings) {
    CelVariableResolver variables = name -> Variable.named(name).map(v -> v.valueIn(bindings));
    try {
      return program.eval(variables) instanceof Boolean result ? Truth.of(result) : Truth.UNKNOWN;
    } catch (CelEvaluationException | RuntimeException e) {
      return Truth.UNKNOWN;
    }
  }
}
