package dev.gatehouse.policy.match;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Walks through the text of a regular expression, token by token. */
abstract class RegexReader {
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
}
