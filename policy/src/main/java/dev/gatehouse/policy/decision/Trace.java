package dev.gatehouse.policy.decision;

import dev.gatehouse.policy.path.PathReading;
import java.util.List;

/** How one reading of a request's path was decided. */
public record Trace(PathReading path, List<Step> steps, Decision decision) {

  /** The part that a matching subcomponent plays. */
  public enum Part {
    /** The most specific exact or prefix match, which must allow. */
    WINNER,
    /** Another such match. Only its deny and its mfa count. */
    OUTRANKED,
    /** It must allow too. */
    PATTERN
  }

  /** Why a grant holds or does not. */
  public enum Finding {
    HOLDS,
    OTHER_METHOD,
    MISSING_SCOPE,
    OTHER_NETWORK,
    NOT_SIGNED_IN,
    SOMEONE_ELSE,
    CONDITION_FALSE,
    /** It never allows, and always denies. So do the next two. */
    CONDITION_FAILED,
    GROUPS_UNKNOWN,
    ROLE_UNCERTAIN
  }

  /** One matching subcomponent. {@code allow} is empty if it is outranked. */
  public record Step(Subcomponent subcomponent, Part part, List<Check> allow, List<Check> deny) {}

  /**
   * {@code failure} says why a condition failed or the groups are unknown, and is otherwise empty.
   */
  public record Check(Grant grant, Finding finding, String failure) {}
}
