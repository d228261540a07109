package dev.gatehouse.policy.decision;

import org.jspecify.annotations.Nullable;

/**
 * The answer for one request.
 *
 * @param subcomponent the name of the one that settled it, or null if none did
 */
public record Decision(Reason reason, @Nullable String subcomponent) {

  public Verdict verdict() {
    return reason.verdict();
  }

  /** The stricter of two decisions that must both allow; this one if they are equally strict. */
  public Decision and(Decision other) {
    return other.verdict().compareTo(verdict()) > 0 ? other : this;
  }
}
