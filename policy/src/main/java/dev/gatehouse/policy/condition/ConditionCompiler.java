package dev.gatehouse.policy.condition;

import com.google.common.collect.ImmutableSet;
import dev.cel.bundle.Cel;
import dev.cel.bundle.CelBuilder;
import dev.cel.bundle.CelFactory;
import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelIssue;
import dev.cel.common.CelOptions;
import dev.cel.common.CelValidationException;
import dev.cel.common.ast.CelConstant;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.navigation.CelNavigableAst;
import dev.cel.common.navigation.CelNavigableExpr;
import dev.cel.common.types.SimpleType;
import dev.cel.extensions.CelExtensions;
import dev.cel.parser.CelStandardMacro;
import dev.cel.runtime.CelEvaluationException;
import dev.gatehouse.policy.InvalidRuleException;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Type-checks a condition, and catches the mistakes that CEL's checker cannot see. */
final class ConditionCompiler {
  private static final int MAX_ITERATIONS = 10_000;
  private static final Pattern FIELD = Pattern.compile("\\b(user|request)\\.\\w+");
  private static final ImmutableSet<String> COMPARISONS =
      ImmutableSet.of("_==_", "_!=_", "_<_", "_<=_", "_>_", "_>=_", "@in");
  private static final Cel CEL = environment();

  private ConditionCompiler() {}

  private static Cel environment() {
    CelBuilder builder =
        CelFactory.plannerCelBuilder()
            .setOptions(
                CelOptions.current()
                    .enableHeterogeneousNumericComparisons(true)
                    .comprehensionMaxIterations(MAX_ITERATIONS)
                    .maxExpressionCodePointSize(8192)
                    .maxRegexProgramSize(10_000)
                    .build())
            .setStandardMacros(CelStandardMacro.STANDARD_MACROS)
            .addCompilerLibraries(CelExtensions.strings())
            .addRuntimeLibraries(CelExtensions.strings());
    for (Variable variable : Variable.values()) {
      builder.addVar(variable.celName, variable.type);
    }
    return builder.build();
  }

  static Condition compile(String source, Set<String> params) throws InvalidRuleException {
    try {
      CelAbstractSyntaxTree ast = CEL.compile(source).getAst();
      if (!ast.getResultType().equals(SimpleType.BOOL) && !isClaim(ast.getExpr())) {
        throw new InvalidRuleException(
            "it does not give true or false; compare the value with something");
      }
      for (CelExpr expression :
          CelNavigableAst.fromAst(ast).getRoot().allNodes().map(CelNavigableExpr::expr).toList()) {
        checkNames(expression, params);
        checkComparison(expression);
      }
      Set<Variable> reads = EnumSet.noneOf(Variable.class);
      ast.getReferenceMap()
          .values()
          .forEach(reference -> Variable.named(reference.name()).ifPresent(reads::add));
      return new Condition(CEL.createProgram(ast), reads);
    } catch (CelValidationException e) {
      throw new InvalidRuleException(explain(e.getErrors().get(0), source));
    } catch (CelEvaluationException e) {
      throw new InvalidRuleException(String.valueOf(e.getMessage()));
    }
  }

  private static String explain(CelIssue issue, String source) {
    if (!issue.getMessage().startsWith("undeclared reference")) {
      return issue.getMessage()
          + " at character "
          + (issue.getSourceLocation().getColumn() + 1)
          + "; conditions are CEL, like user.attributes.department == 'finance'";
    }
    String unknown =
        FIELD
            .matcher(source)
            .results()
            .map(MatchResult::group)
            .filter(field -> Variable.named(field).isEmpty())
            .findFirst()
            .map(field -> "there is no " + field)
            .orElse(issue.getMessage().replace(" (in container '')", ""));
    return unknown
        + "; text needs 'quotes', and a condition can read "
        + Stream.of(Variable.values()).map(v -> v.celName).collect(Collectors.joining(", "));
  }

  private static void checkNames(CelExpr expression, Set<String> params)
      throws InvalidRuleException {
    String param = keyRead(expression, Variable.PARAMS);
    if (param != null && !params.contains(param)) {
      throw new InvalidRuleException(
          "there is no params." + param + "; put {" + param + "} in the subcomponent's path");
    }
    String header = keyRead(expression, Variable.HEADERS);
    if (header != null && !header.equals(header.toLowerCase(Locale.ROOT))) {
      throw new InvalidRuleException(
          "header names are in lower case; write '" + header.toLowerCase(Locale.ROOT) + "'");
    }
  }

  /** Text never equals a number or a boolean, which would switch a deny off without a word. */
  private static void checkComparison(CelExpr expression) throws InvalidRuleException {
    if (expression.getKind() != CelExpr.ExprKind.Kind.CALL
        || !COMPARISONS.contains(expression.call().function())) {
      return;
    }
    List<CelExpr> sides = expression.call().args();
    if (sides.stream().anyMatch(side -> keyRead(side, Variable.ATTRIBUTES) != null)
        && sides.stream().anyMatch(ConditionCompiler::isConstantOtherThanText)) {
      throw new InvalidRuleException(
          "attributes are text; compare with a 'quoted' value, or convert with int(…)");
    }
  }

  private static boolean isConstantOtherThanText(CelExpr expression) {
    return switch (expression.getKind()) {
      case CONSTANT -> expression.constant().getKind() != CelConstant.Kind.STRING_VALUE;
      case LIST ->
          expression.list().elements().stream()
              .anyMatch(ConditionCompiler::isConstantOtherThanText);
      default -> false;
    };
  }

  private static boolean isClaim(CelExpr expression) {
    return keyRead(expression, Variable.CLAIMS) != null
        || (expression.getKind() == CelExpr.ExprKind.Kind.SELECT
            && isClaim(expression.select().operand()));
  }

  /** The key, if {@code expression} is {@code map.key} or {@code map['key']}. */
  private static @Nullable String keyRead(CelExpr expression, Variable map) {
    if (expression.getKind() == CelExpr.ExprKind.Kind.SELECT) {
      return !expression.select().testOnly() && is(expression.select().operand(), map)
          ? expression.select().field()
          : null;
    }
    if (expression.getKind() == CelExpr.ExprKind.Kind.CALL
        && expression.call().function().equals("_[_]")) {
      CelExpr key = expression.call().args().get(1);
      boolean text =
          key.getKind() == CelExpr.ExprKind.Kind.CONSTANT && !isConstantOtherThanText(key);
      return text && is(expression.call().args().get(0), map) ? key.constant().stringValue() : null;
    }
    return null;
  }

  private static boolean is(CelExpr expression, Variable variable) {
    return expression.getKind() == CelExpr.ExprKind.Kind.IDENT
        && expression.ident().name().equals(variable.celName);
  }
}
