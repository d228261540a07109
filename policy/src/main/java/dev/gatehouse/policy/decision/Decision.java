package dev.gatehouse.policy.decision;

import org.jspecify.annotations.Nullable;

/**
 * The answer for one request.
 *
 * @param subcomponent the name of the one that settled it, or null if none did
 * @param wantsSecondFactor whether the sign-in that this calls for must include a second factor
 */
public record Decision(Reason reason, @Nullable String subcomponent, boolean wantsSecondFactor) {

  public Decision(Reason reason, @Nullable String subcomponent) {
    this(reason, subcomponent, reason == Reason.SECOND_FACTOR_NEEDED);
  }

  public Verdict verdict() {
    return reason.verdict();
  }

  /** The stricter of two decisions that must both allow; this one if they are equally strict. */
  public Decision and(Decision other) {
    return other.verdict().compareTo(verdict()) > 0 ? other : this;
  }
}
