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

  private record Result(
      Condition condition, Set<String> roles, Truth truth, long until, @Nullable Result older) {}

  private volatile Roles.@Nullable Standing standing;
  private volatile long standingUntil;
  private volatile @Nullable Result newest;

  Roles.@Nullable Standing standing(long now) {
    return now - standingUntil < 0 ? standing : null;
  }

  void keep(Roles.Standing found, long until) {
    standing = found;
    standingUntil = until;
  }

  @Nullable Truth truth(Condition condition, Set<String> roles, long now) {
    for (Result result = newest; result != null; result = result.older) {
      if (result.condition.equals(condition) && result.roles.equals(roles)) {
        return now - result.until < 0 ? result.truth : null;
      }
    }
    return null;
  }

  void keep(Condition condition, Set<String> roles, Truth truth, long now, long life) {
    newest =
        new Result(condition, roles, truth, now + life, unexpired(newest, now, MAX_CONDITIONS - 1));
  }

  private static @Nullable Result unexpired(@Nullable Result result, long now, int most) {
    return result == null || most == 0 || now - result.until >= 0
        ? null
        : new Result(
            result.condition,
            result.roles,
            result.truth,
            result.until,
            unexpired(result.older, now, most - 1));
  }
}
