package dev.gatehouse.review.diff;

import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.path.RequestPath;
import dev.gatehouse.review.outcome.ApplicationVersion;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Paths that the same exact and prefix subcomponents match, under each policy, and that are public
 * files alike.
 *
 * @param example one of them
 * @param extents where they lie
 */
record PathRegion(
    String label,
    RequestPath example,
    List<Subcomponent> before,
    List<Subcomponent> after,
    List<Extent> extents) {

  /** Paths that begin with {@code start}, or that one path if it is {@code whole}. */
  record Extent(String start, boolean whole) {}

  /** The regions that are cut out of this one, but for those inside others of them. */
  List<String> exceptions(List<PathRegion> all) {
    return !label.endsWith(" and below")
        ? List.of()
        : all.stream()
            .filter(
                other ->
                    isJustInside(other.before, before)
                        && isJustInside(other.after, after)
                        && !other.label.equals(label))
            .map(PathRegion::label)
            .toList();
  }

  private static boolean isJustInside(List<Subcomponent> inner, List<Subcomponent> outer) {
    int further = inner.size() - outer.size();
    return (further == 0 || further == 1)
        && IntStream.range(0, outer.size())
            .allMatch(i -> outer.get(i).name().equals(inner.get(i + further).name()));
  }

  List<Subcomponent> under(ApplicationVersion version) {
    return version.isNew() ? after : before;
  }
}
