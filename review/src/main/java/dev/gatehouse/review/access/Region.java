package dev.gatehouse.review.access;

import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.path.RequestPath;
import java.util.List;

/**
 * Paths that the same exact and prefix subcomponents match, under each policy, and that are public
 * files alike.
 *
 * @param example one of them
 * @param spots where they lie
 */
record Region(
    String label,
    RequestPath example,
    List<Subcomponent> before,
    List<Subcomponent> after,
    List<Spot> spots) {

  /** Paths that begin with {@code start}, or that one path if it is {@code whole}. */
  record Spot(String start, boolean whole) {}

  List<Subcomponent> under(Side side) {
    return side.isNew() ? after : before;
  }
}
