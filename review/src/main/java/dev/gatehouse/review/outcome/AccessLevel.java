package dev.gatehouse.review.outcome;

import java.util.Locale;

/** How far someone gets, from the least to the most. */
public enum AccessLevel {
  NONE,
  WITH_MFA,
  FULL;

  public String code() {
    return name().toLowerCase(Locale.ROOT);
  }
}
