package dev.gatehouse.policy.condition;

import dev.cel.common.ast.CelExpr;
import dev.gatehouse.policy.InvalidRuleException;
import java.util.AbstractList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Says whether an account is a person's. Its comparisons also lead to the few people worth trying
 * it on.
 */
public final class JoinRule {
  public static final String USUAL =
      "same(account['first-name'], person['first-name']) && same(account['last-name'], person['last-name'])"
          + " && (same(account['employee-id'], person['employee-id']) || same(account['date-of-birth'], person['date-of-birth'])"
          + " || same(account.email, person.email) || same(account['personal-email'], person['personal-email']))";

  /**
   * Finds the people whose {@code personField} is the {@link LooseComparison#same} as the account's
   * {@code accountField}.
   */
  public interface Index<P> {
    List<P> find(String accountField, String personField);
  }

  private interface Narrowing {
    <P> List<P> candidates(Index<P> index);
  }

  private record Equal(String accountField, String personField) implements Narrowing {
    @Override
    public <P> List<P> candidates(Index<P> index) {
      return index.find(accountField, personField);
    }
  }

  private record Either(Narrowing one, Narrowing other) implements Narrowing {
    @Override
    public <P> List<P> candidates(Index<P> index) {
      List<P> first = one.candidates(index);
      List<P> second = other.candidates(index);
      // A view, as one list can be long where many share a value.
      return new AbstractList<>() {
        @Override
        public P get(int i) {
          return i < first.size() ? first.get(i) : second.get(i - first.size());
        }

        @Override
        public int size() {
          return first.size() + second.size();
        }
      };
    }
  }

  private record Both(Narrowing one, Narrowing other) implements Narrowing {
    @Override
    public <P> List<P> candidates(Index<P> index) {
      List<P> first = one.candidates(index);
      List<P> second = first.isEmpty() ? first : other.candidates(index);
      return first.size() <= second.size() ? first : second;
    }
  }

  private final Expression expression;
  private final Narrowing narrowing;

  private JoinRule(Expression expression, Narrowing narrowing) {
    this.expression = expression;
    this.narrowing = narrowing;
  }

  public static JoinRule compile(String source) throws InvalidRuleException {
    Expression expression = Expression.compile(source, ExpressionKind.JOIN);
    Narrowing narrowing = narrowing(expression.root());
    if (narrowing == null) {
      throw new InvalidRuleException(
          "each way in which it can hold must compare a field of account with one of person, like same(account.email, person.email)");
    }
    return new JoinRule(expression, narrowing);
  }

  private static @Nullable Narrowing narrowing(CelExpr expression) {
    if (expression.getKind() != CelExpr.ExprKind.Kind.CALL
        || expression.call().args().size() != 2) {
      return null;
    }
    CelExpr left = expression.call().args().get(0);
    CelExpr right = expression.call().args().get(1);
    String function = expression.call().function();
    if (function.equals("_==_") || function.equals(ExpressionKind.SAME)) {
      return equal(Expression.fieldUse(left), Expression.fieldUse(right));
    }
    Narrowing one = narrowing(left);
    Narrowing other = narrowing(right);
    return switch (function) {
      case "_&&_" -> one == null ? other : other == null ? one : new Both(one, other);
      case "_||_" -> one == null || other == null ? null : new Either(one, other);
      default -> null;
    };
  }

  private static @Nullable Narrowing equal(
      Expression.@Nullable FieldUse one, Expression.@Nullable FieldUse other) {
    if (one == null || other == null || one.variable().equals(other.variable())) {
      return null;
    }
    return one.variable().equals("account")
        ? new Equal(one.name(), other.name())
        : new Equal(other.name(), one.name());
  }

  public Expression expression() {
    return expression;
  }

  /** All for whom it could hold, some of them more than once. */
  public <P> List<P> candidates(Index<P> index) {
    return narrowing.candidates(index);
  }

  @Override
  public String toString() {
    return expression.toString();
  }
}
