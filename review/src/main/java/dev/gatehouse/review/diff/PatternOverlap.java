package dev.gatehouse.review.diff;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.policy.match.PathPattern;
import dev.gatehouse.policy.path.LetterCase;
import dev.gatehouse.policy.path.PathReading;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What can be told, from its text alone, of whether a pattern is found in a region's paths. */
enum PatternOverlap {
  NEVER,
  MAYBE,
  ALWAYS;

  private static final Pattern ANCHORED = Pattern.compile("\\^([\\w/-]*)(?![?*{])[^|]*");
  private static final Pattern WORDS = Pattern.compile("\\^?[\\w/-]+(\\|\\^?[\\w/-]+)*");

  static PatternOverlap of(PathPattern pattern, PathRegion region, boolean caseSensitive) {
    Matcher anchored = ANCHORED.matcher(pattern.source());
    String needed =
        !anchored.matches()
            ? ""
            : caseSensitive ? anchored.group(1) : LetterCase.fold(anchored.group(1));
    boolean plain = WORDS.matcher(pattern.source()).matches();
    PatternOverlap all = null;
    for (PathRegion.Extent extent : region.extents()) {
      PatternOverlap here = of(pattern, needed, plain, extent);
      if (here == MAYBE || (all != null && all != here)) {
        return MAYBE;
      }
      all = here;
    }
    return requireNonNull(all);
  }

  /**
   * {@code needed} is what each path that it is found in starts with. A {@code plain} one stays
   * found as a path grows.
   */
  private static PatternOverlap of(
      PathPattern pattern, String needed, boolean plain, PathRegion.Extent extent) {
    String start = extent.start();
    if (!start.startsWith(needed) && !needed.startsWith(start)) {
      return NEVER;
    }
    if ((plain || extent.whole()) && isFound(pattern, start, false)) {
      return ALWAYS;
    }
    return extent.whole() && !isFound(pattern, start, true) ? NEVER : MAYBE;
  }

  private static boolean isFound(PathPattern pattern, String path, boolean trailingSlash) {
    return pattern.match(new PathReading(List.of(), path, path, trailingSlash))
        != PathPattern.Match.NO;
  }
}
