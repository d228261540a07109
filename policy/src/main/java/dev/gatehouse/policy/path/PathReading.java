package dev.gatehouse.policy.path;

import java.util.List;
import java.util.Locale;

/**
 * One way in which a backend may understand a path.
 *
 * @param segments decoded, without {@code ;parameters}
 * @param text the segments joined, with a leading slash and no trailing one
 * @param withParameters like {@code text}, with the parameters left in
 * @param trailingSlash whether the request's path ended in a slash
 */
public record PathReading(
    List<String> segments, String text, String withParameters, boolean trailingSlash) {

  /** The last segment's file extension in lower case, or the empty string. */
  public String extension() {
    int dot = text.lastIndexOf('.');
    return dot > text.lastIndexOf('/') ? text.substring(dot + 1).toLowerCase(Locale.ROOT) : "";
  }

  /** Whether the first segments are {@code prefix}, which is folded unless case counts. */
  public boolean startsWith(List<String> prefix, boolean caseSensitive) {
    if (segments.size() < prefix.size()) {
      return false;
    }
    for (int i = 0; i < prefix.size(); i++) {
      if (!prefix
          .get(i)
          .equals(caseSensitive ? segments.get(i) : LetterCase.fold(segments.get(i)))) {
        return false;
      }
    }
    return true;
  }
}
