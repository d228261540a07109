package dev.gatehouse.policy.condition;

import static dev.gatehouse.policy.condition.SyntaxNodes.is;
import static dev.gatehouse.policy.condition.SyntaxNodes.isConstantOtherThanText;
import static dev.gatehouse.policy.condition.SyntaxNodes.keyRead;

import com.google.common.cache.CacheBuilder;
import com.google.common.collect.ImmutableSet;
import dev.cel.bundle.Cel;
import dev.cel.bundle.CelBuilder;
import dev.cel.bundle.CelFactory;
import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelIssue;
import dev.cel.common.CelOptions;
import dev.cel.common.CelValidationException;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.navigation.CelNavigableAst;
import dev.cel.common.navigation.CelNavigableExpr;
import dev.cel.common.types.SimpleType;
import dev.cel.extensions.CelExtensions;
import dev.cel.parser.CelStandardMacro;
import dev.cel.runtime.CelEvaluationException;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.path.LetterCase;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Type-checks a condition, and catches the mistakes that CEL's checker cannot see. */
final class ConditionCompiler {
  private static final int MAX_ITERATIONS = 10_000;
  private static final Pattern FIELD = Pattern.compile("\\b(user|request)\\.\\w+");
  private static final ImmutableSet<String> COMPARISONS =
      ImmutableSet.of("_==_", "_!=_", "_<_", "_<=_", "_>_", "_>=_", "@in");
  private static final Cel CEL = environment();

  /** Compiling is most of the time that a large file takes to load, and conditions repeat. */
  private static final Map<List<Object>, Condition> COMPILED =
      CacheBuilder.newBuilder()
          .maximumSize(5_000)
          .weakValues()
          .<List<Object>, Condition>build()
          .asMap();

  private ConditionCompiler() {}

  private static Cel environment() {
    CelBuilder builder = language();
    Variable.declared().forEach(variable -> builder.addVar(variable.celName, variable.type));
    return builder.build();
  }

  /** CEL as all of the file's expressions have it, without variables. */
  static CelBuilder language() {
    return CelFactory.plannerCelBuilder()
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
  }

  static Condition compile(String source, Set<String> params, boolean caseSensitive)
      throws InvalidRuleException {
    List<Object> key = List.of(source, Set.copyOf(params), caseSensitive);
    Condition condition = COMPILED.get(key);
    if (condition == null) {
      condition = compileAnew(source, params, caseSensitive);
      COMPILED.put(key, condition);
    }
    return condition;
  }

  private static Condition compileAnew(String source, Set<String> params, boolean caseSensitive)
      throws InvalidRuleException {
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
        if (!caseSensitive) {
          checkLetterCase(expression);
        }
      }
      Set<Variable> reads = EnumSet.noneOf(Variable.class);
      ast.getReferenceMap()
          .values()
          .forEach(reference -> Variable.named(reference.name()).ifPresent(reads::add));
      return new Condition(
          source, CEL.createProgram(ast), person -> true, reads, NamesRead.in(ast));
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
        + Variable.declared().map(v -> v.celName).collect(Collectors.joining(", "));
  }

  private static void checkNames(CelExpr expression, Set<String> params)
      throws InvalidRuleException {
    String param = keyRead(expression, Variable.PARAMS);
    if (param != null && !params.contains(param)) {
      throw new InvalidRuleException(
          "there is no params."
              + param
              + "; "
              + (params.isEmpty()
                  ? ""
                  : "use " + String.join(" or ", new TreeSet<>(params)) + ", or ")
              + "put {"
              + param
              + "} in the subcomponent's path");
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
        && sides.stream().anyMatch(SyntaxNodes::isConstantOtherThanText)) {
      throw new InvalidRuleException(
          "attributes are text; compare with a 'quoted' value, or convert with int(…)");
    }
  }

  /** The path is in lower case where case does not count, so a capital could never match. */
  private static void checkLetterCase(CelExpr expression) throws InvalidRuleException {
    if (expression.getKind() != CelExpr.ExprKind.Kind.CALL
        || !expression.call().function().matches("_[=!]=_|@in|startsWith|endsWith|contains")) {
      return;
    }
    List<CelExpr> sides =
        Stream.concat(expression.call().target().stream(), expression.call().args().stream())
            .toList();
    if (sides.stream()
            .anyMatch(side -> is(side, Variable.PATH) || keyRead(side, Variable.PARAMS) != null)
        && sides.stream().anyMatch(ConditionCompiler::hasCapitals)) {
      throw new InvalidRuleException(
          "this application ignores letter case in paths; write the text in lower case, or set case-sensitive");
    }
  }

  private static boolean hasCapitals(CelExpr expression) {
    return switch (expression.getKind()) {
      case CONSTANT ->
          !isConstantOtherThanText(expression)
              && !LetterCase.fold(expression.constant().stringValue())
                  .equals(expression.constant().stringValue());
      case LIST -> expression.list().elements().stream().anyMatch(ConditionCompiler::hasCapitals);
      default -> false;
    };
  }

  private static boolean isClaim(CelExpr expression) {
    return keyRead(expression, Variable.CLAIMS) != null
        || (expression.getKind() == CelExpr.ExprKind.Kind.SELECT
            && isClaim(expression.select().operand()));
  }
}
