package dev.gatehouse.policy.decision;

import dev.gatehouse.policy.match.PathMatcher;
import java.util.List;

/**
 * A protected part of an application. With no {@code allow}, it allows nobody.
 *
 * @param referrals they count where {@code allow} does
 */
public record Subcomponent(
    String name,
    PathMatcher matcher,
    List<Grant> allow,
    List<Grant> deny,
    boolean mfa,
    List<Referral> referrals) {
  public Subcomponent(
      String name, PathMatcher matcher, List<Grant> allow, List<Grant> deny, boolean mfa) {
    this(name, matcher, allow, deny, mfa, List.of());
  }
}
