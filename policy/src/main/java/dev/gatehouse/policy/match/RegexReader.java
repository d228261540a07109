package dev.gatehouse.policy.match;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Walks through the text of a regular expression, token by token. */
abstract class RegexReader {
  /** Its groups are the least and the most repetitions, where those are written as numbers. */
  static final Pattern QUANTIFIER = Pattern.compile("(?:[*+?]|\\{(\\d+)(?:,(\\d+)?)?})\\??");

  private static final Pattern OPTIONAL = Pattern.compile("[*?]|\\{0+[,}]");

  final String source;
  int at;

  RegexReader(String source) {
    this.source = source;
  }

  /** Consumes {@code token} if it stands next. */
  final @Nullable Matcher take(Pattern token) {
    Matcher matcher = token.matcher(source).region(at, source.length());
    if (!matcher.lookingAt()) {
      return null;
    }
    at = matcher.end();
    return matcher;
  }

  /** Whether a match of {@link #QUANTIFIER} allows no repetition at all. */
  static boolean isOptional(Matcher quantifier) {
    return OPTIONAL.matcher(quantifier.group()).lookingAt();
  }
}
