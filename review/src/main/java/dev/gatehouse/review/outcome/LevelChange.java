package dev.gatehouse.review.outcome;

import java.util.List;

/** A change in someone's access. It is certain if it {@code dependsOn} nothing. */
public record LevelChange(AccessLevel from, AccessLevel to, List<String> dependsOn) {
  public boolean isGain() {
    return to.compareTo(from) > 0;
  }
}
