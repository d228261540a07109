package dev.gatehouse.policy.match;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSet;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds texts of which every match of a pattern must contain one, so that most patterns need not
 * run on most paths. It reads what {@link JavaScriptRegex} writes, where each literal is an escape.
 *
 * <p>Missing a requirement only costs time, while a wrong one would switch a rule off. So anything
 * but plain literals and plain groups counts for nothing.
 */
final class RequiredText extends RegexReader {
  /** Every text contains this. */
  private static final ImmutableSet<String> NOTHING = ImmutableSet.of("");

  private static final int MAX_LENGTH = 24;
  private static final Pattern ATOM =
      Pattern.compile(
          "\\\\x\\{(\\p{XDigit}+)}|\\((\\?<?[=!])|\\((?:\\?:)?|\\[[^]]*+]|\\\\[pP]\\{\\w+}|\\\\\\d+|\\\\.|[.^$]");

  private RequiredText(String regex) {
    super(regex);
  }

  static Set<String> of(JavaScriptRegex regex) {
    return new RequiredText(regex.text()).alternatives();
  }

  private Set<String> alternatives() {
    Set<String> any = new HashSet<>(sequence());
    while (source.startsWith("|", at)) {
      at++;
      any.addAll(sequence());
    }
    return any.contains("") ? NOTHING : Set.copyOf(any);
  }

  private Set<String> sequence() {
    Set<String> best = NOTHING;
    StringBuilder run = new StringBuilder();
    while (at < source.length() && source.charAt(at) != '|' && source.charAt(at) != ')') {
      Matcher atom = requireNonNull(take(ATOM));
      Set<String> inside = NOTHING;
      if (atom.group().startsWith("(")) {
        Set<String> group = alternatives();
        at++;
        inside = atom.group(2) == null ? group : NOTHING;
      }
      Matcher quantifier = take(QUANTIFIER);
      if (quantifier == null || !isOptional(quantifier)) {
        if (atom.group(1) != null) {
          run.appendCodePoint(Integer.parseInt(atom.group(1), 16));
        }
        best = longer(best, inside);
      }
      if (quantifier != null || atom.group(1) == null) {
        best = longer(best, end(run));
      }
    }
    return longer(best, end(run));
  }

  /** Paths differ most at their ends, so that is the part of a long run to keep. */
  private static Set<String> end(StringBuilder run) {
    Set<String> text = Set.of(run.substring(Math.max(0, run.length() - MAX_LENGTH)));
    run.setLength(0);
    return text;
  }

  private static Set<String> longer(Set<String> one, Set<String> other) {
    return shortest(other) > shortest(one) ? other : one;
  }

  private static int shortest(Set<String> texts) {
    return texts.stream().mapToInt(String::length).min().orElseThrow();
  }
}
