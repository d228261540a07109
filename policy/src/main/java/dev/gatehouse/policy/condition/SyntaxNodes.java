package dev.gatehouse.policy.condition;

import dev.cel.common.ast.CelConstant;
import dev.cel.common.ast.CelExpr;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tells what a node in a condition's syntax tree is. */
final class SyntaxNodes {
  private SyntaxNodes() {}

  /** The key, if {@code expression} is {@code map.key} or {@code map['key']}. */
  static @Nullable String keyRead(CelExpr expression, Variable map) {
    if (expression.getKind() == CelExpr.ExprKind.Kind.SELECT) {
      return !expression.select().testOnly() && is(expression.select().operand(), map)
          ? expression.select().field()
          : null;
    }
    if (expression.getKind() == CelExpr.ExprKind.Kind.CALL
        && expression.call().function().equals("_[_]")) {
      List<CelExpr> arguments = expression.call().args();
      return is(arguments.get(0), map) ? text(arguments.get(1)) : null;
    }
    return null;
  }

  static boolean is(CelExpr expression, Variable variable) {
    return expression.getKind() == CelExpr.ExprKind.Kind.IDENT
        && expression.ident().name().equals(variable.celName);
  }

  static boolean isConstantOtherThanText(CelExpr expression) {
    return switch (expression.getKind()) {
      case CONSTANT -> expression.constant().getKind() != CelConstant.Kind.STRING_VALUE;
      case LIST ->
          expression.list().elements().stream().anyMatch(SyntaxNodes::isConstantOtherThanText);
      default -> false;
    };
  }

  /** The text, if this is a constant text. */
  static @Nullable String text(CelExpr expression) {
    return expression.getKind() == CelExpr.ExprKind.Kind.CONSTANT
            && !isConstantOtherThanText(expression)
        ? expression.constant().stringValue()
        : null;
  }
}
