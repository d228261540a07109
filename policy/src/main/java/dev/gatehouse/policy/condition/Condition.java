package dev.gatehouse.policy.condition;

import com.google.common.collect.Maps;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelRuntime;
import dev.cel.runtime.CelVariableResolver;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.path.LetterCase;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** A compiled {@code when}. */
public final class Condition {
  private final CelRuntime.Program program;
  private final Set<Variable> reads;
  private final Set<String> keys;
  private final boolean personal;

  /** {@code keys} are the texts and field names that stand in the condition. */
  Condition(CelRuntime.Program program, Set<Variable> reads, Set<String> keys) {
    this.keys = keys;
    this.program = program;
    this.reads = reads;
    this.personal = reads.stream().allMatch(Variable::isOfPerson);
  }

  /** Compiles the condition of a grant whose subcomponent has these {@code {name}} segments. */
  public static Condition forGrant(String source, Set<String> params, boolean caseSensitive)
      throws InvalidRuleException {
    return ConditionCompiler.compile(source, params, caseSensitive);
  }

  public static Condition forRole(String source) throws InvalidRuleException {
    Condition condition = ConditionCompiler.compile(source, Set.of(), true);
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

  /**
   * The one spelling of the params that all their spellings share: that of a value of the person's
   * that this condition reads, such as their login, or else lower case.
   */
  public Bindings withCanonicalParams(Bindings bindings) {
    Map<String, String> spellings = new HashMap<>();
    if (bindings.person() != null) {
      reads.stream()
          .filter(Variable::isOfPerson)
          .forEach(variable -> collectTexts(variable.valueIn(bindings, keys), spellings));
    }
    Map<String, String> params =
        Maps.transformValues(
            bindings.params(),
            value -> spellings.getOrDefault(LetterCase.fold(value), LetterCase.fold(value)));
    return new Bindings(
        bindings.person(),
        bindings.roles(),
        bindings.request(),
        bindings.path(),
        Map.copyOf(params));
  }

  private static void collectTexts(Object value, Map<String, String> byFolded) {
    if (value instanceof String text) {
      byFolded.putIfAbsent(LetterCase.fold(text), text);
    } else if (value instanceof Map<?, ?> map) {
      collectTexts(map.values(), byFolded);
    } else if (value instanceof Collection<?> items) {
      items.forEach(item -> collectTexts(item, byFolded));
    }
  }

  public Truth evaluate(Bindings bindings) {
    CelVariableResolver variables =
        name -> Variable.named(name).map(v -> v.valueIn(bindings, keys));
    try {
      return program.eval(variables) instanceof Boolean result ? Truth.of(result) : Truth.UNKNOWN;
    } catch (CelEvaluationException | RuntimeException e) {
      return Truth.UNKNOWN;
    }
  }
}
