package dev.gatehouse.policy.decision;

import java.util.Locale;

/** What happens to a request, from the mildest outcome to the strictest. */
public enum Verdict {
  ALLOW,
  SECOND_FACTOR_NEEDED,
  SIGN_IN_NEEDED,
  UNAVAILABLE,
  DENY;

  /** The name in logs and metrics. */
  public String code() {
    return name().toLowerCase(Locale.ROOT);
  }
}
