package dev.gatehouse.policy.decision;

import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.match.PathMatcher;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A protected part of an application. With no {@code allow}, it allows nobody.
 *
 * @param pointChecks they count where {@code allow} does
 */
public record Subcomponent(
    String name,
    PathMatcher matcher,
    List<Grant> allow,
    List<Grant> deny,
    boolean mfa,
    List<DecisionPointCheck> pointChecks,
    @Nullable RecordLocation visibility) {
  public Subcomponent(
      String name,
      PathMatcher matcher,
      List<Grant> allow,
      List<Grant> deny,
      boolean mfa,
      List<DecisionPointCheck> pointChecks) {
    this(name, matcher, allow, deny, mfa, pointChecks, null);
  }

  public Subcomponent(
      String name, PathMatcher matcher, List<Grant> allow, List<Grant> deny, boolean mfa) {
    this(name, matcher, allow, deny, mfa, List.of());
  }

  /** Those under {@code allow}, and then those under {@code deny}. */
  public List<Grant> grants() {
    return Stream.concat(allow.stream(), deny.stream()).toList();
  }

  public List<Condition> conditions() {
    return grants().stream().map(Grant::when).filter(Objects::nonNull).toList();
  }
}
