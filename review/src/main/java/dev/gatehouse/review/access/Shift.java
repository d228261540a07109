package dev.gatehouse.review.access;

import java.util.List;

/** A change in someone's access. It is certain if it {@code dependsOn} nothing. */
record Shift(Level from, Level to, List<String> dependsOn) {
  boolean isGain() {
    return to.compareTo(from) > 0;
  }
}
