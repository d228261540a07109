package dev.gatehouse.policy.decision;

import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.facts.Truth;
import dev.gatehouse.policy.role.Roles;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What has been worked out about one person, each with the time at which it expires. It is read
 * without a lock; of two results that are added at the same moment one may be lost, and is then
 * worked out again.
 */
final class CachedResults {
  private static final int MAX_CONDITIONS = 16;

  private record Judged(
      Condition condition, Set<String> roles, Truth truth, long until, @Nullable Judged older) {}

  private volatile Roles.@Nullable Standing standing;
  private volatile long standingUntil;
  private volatile @Nullable Judged newest;

  Roles.@Nullable Standing standing(long now) {
    return now - standingUntil < 0 ? standing : null;
  }

  void keep(Roles.Standing found, long until) {
    standing = found;
    standingUntil = until;
  }

  @Nullable Truth truth(Condition condition, Set<String> roles, long now) {
    for (Judged judged = newest; judged != null; judged = judged.older) {
      if (judged.condition.equals(condition) && judged.roles.equals(roles)) {
        return now - judged.until < 0 ? judged.truth : null;
      }
    }
    return null;
  }

  void keep(Condition condition, Set<String> roles, Truth truth, long now, long life) {
    newest =
        new Judged(condition, roles, truth, now + life, unexpired(newest, now, MAX_CONDITIONS - 1));
  }

  private static @Nullable Judged unexpired(@Nullable Judged judged, long now, int most) {
    return judged == null || most == 0 || now - judged.until >= 0
        ? null
        : new Judged(
            judged.condition,
            judged.roles,
            judged.truth,
            judged.until,
            unexpired(judged.older, now, most - 1));
  }
}
