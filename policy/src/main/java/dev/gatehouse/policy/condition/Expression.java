package dev.gatehouse.policy.condition;

import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelIssue;
import dev.cel.common.CelValidationException;
import dev.cel.common.ast.CelConstant;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.navigation.CelNavigableAst;
import dev.cel.common.types.SimpleType;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelFunctionResolver;
import dev.cel.runtime.CelLateFunctionBindings;
import dev.cel.runtime.CelRuntime;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.facts.Truth;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A compiled CEL expression about records: accounts, people, or those in a reply. */
public final class Expression {
  private static final CelFunctionResolver NO_FUNCTIONS = CelLateFunctionBindings.from();

  private final String source;
  private final CelAbstractSyntaxTree ast;
  private final CelRuntime.Program program;

  /** A field of a variable, as in {@code account.email} or {@code account['first-name']}. */
  public record FieldUse(String variable, String name) {}

  private Expression(String source, CelAbstractSyntaxTree ast, CelRuntime.Program program) {
    this.source = source;
    this.ast = ast;
    this.program = program;
  }

  /** A transform gives text, and all others true or false. */
  public static Expression compile(String source, ExpressionKind expressionKind)
      throws InvalidRuleException {
    try {
      CelAbstractSyntaxTree ast = expressionKind.cel().compile(source).getAst();
      boolean text = expressionKind == ExpressionKind.TRANSFORM;
      if (!ast.getResultType().equals(text ? SimpleType.STRING : SimpleType.BOOL)
          && !ast.getResultType().equals(SimpleType.DYN)) {
        throw new InvalidRuleException(
            text
                ? "it does not give text; convert it with string(…)"
                : "it does not give true or false; compare the value with something");
      }
      return new Expression(source, ast, expressionKind.cel().createProgram(ast));
    } catch (CelValidationException e) {
      CelIssue issue = e.getErrors().get(0);
      throw new InvalidRuleException(
          issue.getMessage().replace(" (in container '')", "")
              + " at character "
              + (issue.getSourceLocation().getColumn() + 1)
              + "; this is CEL, and can read "
              + String.join(", ", expressionKind.variables)
              + (expressionKind == ExpressionKind.ROWS
                  ? ", and call inMyLocation and sharesGroup"
                  : "")
              + "; write a field with a dash like x['first-name']");
    } catch (CelEvaluationException e) {
      throw new InvalidRuleException(String.valueOf(e.getMessage()));
    }
  }

  /** The fields of {@code variable} that it names. */
  public Set<String> fieldsOf(String variable) {
    return CelNavigableAst.fromAst(ast)
        .getRoot()
        .allNodes()
        .flatMap(node -> Stream.ofNullable(fieldUse(node.expr())))
        .filter(use -> use.variable().equals(variable))
        .map(FieldUse::name)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  CelExpr root() {
    return ast.getExpr();
  }

  static @Nullable FieldUse fieldUse(CelExpr expression) {
    CelExpr.ExprKind.Kind kind = expression.getKind();
    if (kind == CelExpr.ExprKind.Kind.SELECT
        && expression.select().operand().getKind() == CelExpr.ExprKind.Kind.IDENT) {
      return new FieldUse(
          expression.select().operand().ident().name(), expression.select().field());
    }
    if (kind == CelExpr.ExprKind.Kind.CALL && expression.call().function().equals("_[_]")) {
      CelExpr map = expression.call().args().get(0);
      CelExpr key = expression.call().args().get(1);
      if (map.getKind() == CelExpr.ExprKind.Kind.IDENT
          && key.getKind() == CelExpr.ExprKind.Kind.CONSTANT
          && key.constant().getKind() == CelConstant.Kind.STRING_VALUE) {
        return new FieldUse(map.ident().name(), key.constant().stringValue());
      }
    }
    return null;
  }

  /** Null if it fails, as on a missing field or a value of another type. */
  public @Nullable Object evaluate(Map<String, ?> variables) {
    return evaluate(variables, NO_FUNCTIONS);
  }

  public @Nullable Object evaluate(Map<String, ?> variables, CelFunctionResolver functions) {
    try {
      return program.eval(variables, functions);
    } catch (CelEvaluationException | RuntimeException e) {
      return null;
    }
  }

  public Truth test(Map<String, ?> variables) {
    return evaluate(variables) instanceof Boolean result ? Truth.of(result) : Truth.UNKNOWN;
  }

  @Override
  public String toString() {
    return source;
  }
}
