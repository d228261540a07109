package dev.gatehouse.policy.decision;

import java.util.Locale;

/**
 * Why a decision came out as it did. The codes appear in logs, metrics and replies: never rename
 * one.
 */
public enum Reason {
  GRANTED(Verdict.ALLOW),
  PUBLIC_EXTENSION(Verdict.ALLOW),
  UNMATCHED_ALLOWED(Verdict.ALLOW),
  SIGN_IN_NEEDED(Verdict.SIGN_IN_NEEDED),
  SECOND_FACTOR_NEEDED(Verdict.SECOND_FACTOR_NEEDED),
  NO_GRANT(Verdict.DENY),
  DENY_RULE(Verdict.DENY),
  UNMATCHED(Verdict.DENY),
  CONDITION_ERROR(Verdict.DENY),
  /** The answer depends on something about the person that could not be found out. */
  UNKNOWN_FACT(Verdict.DENY),
  PATTERN_BUDGET(Verdict.DENY),
  DECISION_POINT_DENIED(Verdict.DENY),
  /** The rules allow, but a decision point has yet to answer. */
  REFERRED(Verdict.UNAVAILABLE),
  DECISION_POINT_UNAVAILABLE(Verdict.UNAVAILABLE),
  RULES_EXPIRED(Verdict.UNAVAILABLE),
  APPLICATION_CLOSED(Verdict.UNAVAILABLE);

  private final Verdict verdict;

  Reason(Verdict verdict) {
    this.verdict = verdict;
  }

  public Verdict verdict() {
    return verdict;
  }

  public String code() {
    return name().toLowerCase(Locale.ROOT);
  }
}
