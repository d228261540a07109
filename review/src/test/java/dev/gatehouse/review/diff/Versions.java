package dev.gatehouse.review.diff;

import dev.gatehouse.review.Policy;
import dev.gatehouse.review.outcome.ApplicationVersion;
import java.util.List;

/** The one application of an example policy, as the parts of a diff take it. */
final class Versions {
  private Versions() {}

  static ApplicationVersion of(boolean isNew, Policy policy) {
    return new ApplicationVersion(isNew, policy, policy.guarded().get(0));
  }

  static List<PathRegion> regions(Policy old, Policy next) {
    return PathRegions.of(of(false, old), of(true, next));
  }
}
