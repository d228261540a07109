package dev.gatehouse.policy.condition;

import static dev.gatehouse.policy.condition.SyntaxNodes.is;
import static dev.gatehouse.policy.condition.SyntaxNodes.keyRead;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.navigation.CelNavigableAst;
import dev.cel.common.navigation.CelNavigableExpr;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The names that stand in a condition.
 *
 * @param keys its texts and field names
 * @param attributes those that it reads; null if it could read any
 * @param comparedAttributes those that it only compares with a text, or asks about with {@code has}
 * @param groups those that it asks about; null if it could be any
 */
record NamesRead(
    Set<String> keys,
    @Nullable Set<String> attributes,
    Set<String> comparedAttributes,
    @Nullable Set<String> groups) {

  static NamesRead in(CelAbstractSyntaxTree ast) {
    return new NamesRead(
        keysIn(ast),
        fixedNames(ast, Variable.ATTRIBUTES, NamesRead::attributeRead),
        comparedAttributesIn(ast),
        fixedNames(ast, Variable.GROUPS, NamesRead::groupAskedAbout));
  }

  /**
   * A list never equals a text, which would switch a deny off without a word. So a list of one is
   * its item here, and a longer one makes this throw.
   */
  Map<String, Object> comparable(Map<String, Object> values) {
    Map<String, Object> result = values;
    for (String name : comparedAttributes) {
      if (values.get(name) instanceof List<?> list && !list.isEmpty()) {
        result = new HashMap<>(result);
        result.put(name, requireNonNull(Iterables.getOnlyElement(list)));
      }
    }
    return result;
  }

  private static Set<String> keysIn(CelAbstractSyntaxTree ast) {
    Set<String> keys = new HashSet<>();
    for (CelExpr node :
        CelNavigableAst.fromAst(ast).getRoot().allNodes().map(CelNavigableExpr::expr).toList()) {
      String key =
          node.getKind() == CelExpr.ExprKind.Kind.SELECT
              ? node.select().field()
              : SyntaxNodes.text(node);
      if (key != null) {
        keys.add(key);
      }
    }
    return keys;
  }

  /** The name in each use of a variable, or null if it is used other than with a fixed name. */
  private static @Nullable Set<String> fixedNames(
      CelAbstractSyntaxTree ast, Variable variable, Function<CelExpr, @Nullable String> nameIn) {
    Set<String> names = new TreeSet<>();
    for (CelNavigableExpr use :
        CelNavigableAst.fromAst(ast)
            .getRoot()
            .allNodes()
            .filter(node -> is(node.expr(), variable))
            .toList()) {
      String name = use.parent().map(CelNavigableExpr::expr).map(nameIn).orElse(null);
      if (name == null) {
        return null;
      }
      names.add(name);
    }
    return names;
  }

  private static Set<String> comparedAttributesIn(CelAbstractSyntaxTree ast) {
    Map<String, Boolean> onlyCompared = new HashMap<>();
    for (CelNavigableExpr use : CelNavigableAst.fromAst(ast).getRoot().allNodes().toList()) {
      String name = keyRead(use.expr(), Variable.ATTRIBUTES);
      if (name != null) {
        onlyCompared.merge(
            name,
            use.parent().filter(around -> comparesWithText(around.expr(), use.expr())).isPresent(),
            Boolean::logicalAnd);
      }
    }
    return Set.copyOf(Maps.filterValues(onlyCompared, Boolean.TRUE::equals).keySet());
  }

  /** As in {@code value == 'a'}, {@code value != 'a'} or {@code value in ['a', 'b']}. */
  private static boolean comparesWithText(CelExpr around, CelExpr value) {
    if (around.getKind() != CelExpr.ExprKind.Kind.CALL) {
      return false;
    }
    List<CelExpr> sides = around.call().args();
    return around.call().function().equals("@in")
        ? sides.get(0).equals(value)
        : around.call().function().matches("_[=!]=_")
            && sides.stream().anyMatch(side -> side.getKind() == CelExpr.ExprKind.Kind.CONSTANT);
  }

  private static @Nullable String attributeRead(CelExpr use) {
    return use.getKind() == CelExpr.ExprKind.Kind.SELECT
        ? use.select().field()
        : keyRead(use, Variable.ATTRIBUTES);
  }

  /** The text, if this is {@code 'text' in user.groups}. */
  private static @Nullable String groupAskedAbout(CelExpr use) {
    if (use.getKind() != CelExpr.ExprKind.Kind.CALL || !use.call().function().equals("@in")) {
      return null;
    }
    return SyntaxNodes.text(use.call().args().get(0));
  }
}
