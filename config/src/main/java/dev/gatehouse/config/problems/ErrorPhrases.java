package dev.gatehouse.config.problems;

import com.google.common.base.Ascii;
import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Pieces of error messages. */
public final class ErrorPhrases {
  private static final int MAX_QUOTED = 80;
  private static final int MAX_LISTED = 40;

  private ErrorPhrases() {}

  public static String quote(String text) {
    return '"' + Ascii.truncate(text, MAX_QUOTED, "...") + '"';
  }

  /** Names the closest of {@code known}, or else lists them. */
  public static String suggest(String typed, Collection<String> known) {
    return closest(typed, known)
        .map(close -> "did you mean " + quote(close) + "?")
        .orElseGet(
            () ->
                known.isEmpty()
                    ? "none is defined"
                    : "use one of "
                        + known.stream().limit(MAX_LISTED).collect(Collectors.joining(", "))
                        + (known.size() > MAX_LISTED ? ", ..." : ""));
  }

  public static Optional<String> closest(String typed, Collection<String> known) {
    int tolerance = Math.min(3, 1 + typed.length() / 4);
    return known.stream()
        .filter(
            word ->
                word.length() <= MAX_QUOTED
                    && Math.abs(word.length() - typed.length()) <= tolerance)
        .filter(word -> distance(typed, word) <= tolerance)
        .min(Comparator.comparingInt(word -> distance(typed, word)));
  }

  /** The number of single-letter edits from one word to the other, ignoring case. */
  private static int distance(String from, String to) {
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 0; i < from.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 0; j < to.length(); j++) {
        int replace = diagonal + (from.regionMatches(true, i, to, j, 1) ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = Math.min(replace, Math.min(row[j], row[j + 1]) + 1);
      }
    }
    return row[to.length()];
  }
}
