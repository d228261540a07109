package dev.gatehouse.review.access;

import java.util.List;

/** A change in someone's access. It is certain if it {@code dependsOn} nothing. */
record LevelChange(AccessLevel from, AccessLevel to, List<String> dependsOn) {
  boolean isGain() {
    return to.compareTo(from) > 0;
  }
}
