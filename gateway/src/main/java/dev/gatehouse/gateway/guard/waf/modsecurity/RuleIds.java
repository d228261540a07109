package dev.gatehouse.gateway.guard.waf.modsecurity;

import java.util.List;
import java.util.OptionalLong;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Finds the id in a rule's log message, which is all that the C interface gives.
 *
 * <p>The message quotes the client's text unescaped in two places: the matched value before the id,
 * and the path after it. So the last id is the true one, unless the path holds a quotation mark.
 */
final class RuleIds {
  private static final Pattern ID = Pattern.compile("\"] \\[id \"(\\d{1,18})\"] \\[rev \"");
  private static final Pattern QUOTE_IN_PATH = Pattern.compile("[^?]*(\"|%22)");

  private RuleIds() {}

  static OptionalLong in(String message, String uri) {
    List<MatchResult> found = ID.matcher(message).results().toList();
    return found.isEmpty() || (found.size() > 1 && QUOTE_IN_PATH.matcher(uri).lookingAt())
        ? OptionalLong.empty()
        : OptionalLong.of(Long.parseLong(found.get(found.size() - 1).group(1)));
  }
}
