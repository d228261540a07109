package dev.gatehouse.review.access;

import java.util.Locale;

/** How far someone gets, from the least to the most. */
enum AccessLevel {
  NONE,
  WITH_MFA,
  FULL;

  String code() {
    return name().toLowerCase(Locale.ROOT);
  }
}
