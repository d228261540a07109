package dev.gatehouse.policy.match;

import com.google.common.base.CharMatcher;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.path.LetterCase;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Translates the parts of a JavaScript regular expression that match one character: literals,
 * escapes and classes. Each method reads the one that stands next, and writes it.
 */
final class RegexCharacters {
  private static final int LAST_CASED = 0x1ffff;

  /** In place of a code point: a set of characters, such as {@code \d}, was read and written. */
  private static final int SET = -1;

  private static final String SPACES =
      "\\t-\\r \\x{a0}\\x{1680}\\x{2000}-\\x{200a}\\x{2028}\\x{2029}\\x{202f}\\x{205f}\\x{3000}\\x{feff}";
  private static final String NOT_SPACES =
      "\\x{0}-\\x{8}\\x{e}-\\x{1f}!-\\x{9f}\\x{a1}-\\x{167f}\\x{1681}-\\x{1fff}\\x{200b}-\\x{2027}"
          + "\\x{202a}-\\x{202e}\\x{2030}-\\x{205e}\\x{2060}-\\x{2fff}\\x{3001}-\\x{fefe}\\x{ff00}-\\x{10ffff}";

  private static final Pattern CODE_POINT =
      Pattern.compile("\\\\(?:x(\\p{XDigit}{2})|u(\\p{XDigit}{4})|u\\{(\\p{XDigit}{1,6})})");
  private static final Pattern KEPT_ESCAPE = Pattern.compile("\\\\(?:[dDwW]|[pP]\\{[A-Z][a-z]?})");
  private static final Pattern CLASS_ESCAPE = Pattern.compile("\\\\[dDwWsSpP]");

  private final RegexReader in;
  private final StringBuilder out;
  private final boolean caseSensitive;

  RegexCharacters(RegexReader in, StringBuilder out, boolean caseSensitive) {
    this.in = in;
    this.out = out;
    this.caseSensitive = caseSensitive;
  }

  void plainCharacter() {
    append(fold(literal()));
  }

  void escapedCharacter() throws InvalidRuleException {
    int c = escape("[", "]");
    if (c != SET) {
      append(fold(c));
    }
  }

  void characterClass() throws InvalidRuleException {
    boolean negated = in.source.startsWith("[^", in.at);
    in.at += negated ? 2 : 1;
    if (in.source.startsWith("]", in.at)) {
      in.at++;
      out.append(negated ? "[" : "[^").append("\\x{0}-\\x{10ffff}]");
      return;
    }
    out.append(negated ? "[^" : "[");
    while (!in.source.startsWith("]", in.at)) {
      int first = classMember();
      if (first != SET) {
        boolean range =
            in.source.startsWith("-", in.at)
                && !in.source.startsWith("-]", in.at)
                && !isClassEscape(in.at + 1);
        in.at += range ? 1 : 0;
        range(first, range ? classMember() : first);
      }
    }
    out.append(in.source.charAt(in.at++));
  }

  /** Writes a range, and the folded forms of its letters that lie outside it. */
  private void range(int first, int last) {
    append(first);
    out.append('-');
    append(last);
    IntStream.rangeClosed(first, Math.min(last, LAST_CASED))
        .map(this::fold)
        .filter(c -> c < first || c > last)
        .forEach(this::append);
  }

  /** Reads one character, or writes a set of them and returns {@link #SET}. */
  private int classMember() throws InvalidRuleException {
    if (in.at == in.source.length()) {
      throw new InvalidRuleException("a [ is never closed");
    }
    if (in.source.startsWith("[:", in.at)) {
      throw new InvalidRuleException("JavaScript has no [:name:] classes; list the characters");
    }
    return in.source.charAt(in.at) == '\\' ? escape("", "") : literal();
  }

  private boolean isClassEscape(int index) {
    return CLASS_ESCAPE.matcher(in.source).region(index, in.source.length()).lookingAt();
  }

  /** Reads an escaped character, or writes a set between {@code open} and {@code close}. */
  private int escape(String open, String close) throws InvalidRuleException {
    Matcher known = in.take(KEPT_ESCAPE);
    if (known != null) {
      out.append(caseSensitive ? known.group() : known.group().replaceFirst("L[ut]", "Ll"));
      return SET;
    }
    Matcher codePoint = in.take(CODE_POINT);
    if (codePoint != null) {
      int value = Integer.parseInt(CharMatcher.anyOf("\\xu{}").removeFrom(codePoint.group()), 16);
      if (value >= Character.MIN_SURROGATE && value <= Character.MAX_SURROGATE) {
        throw new InvalidRuleException("it escapes half of a character; type the character itself");
      }
      return value;
    }
    if (++in.at == in.source.length()) {
      throw new InvalidRuleException("it ends in a lone backslash");
    }
    char c = in.source.charAt(in.at);
    if (c == 's' || c == 'S') {
      in.at++;
      out.append(open).append(c == 's' ? SPACES : NOT_SPACES).append(close);
      return SET;
    }
    if ("tnvfr".indexOf(c) >= 0) {
      return '\t' + "tnvfr".indexOf(literal());
    }
    if (c < 0x80 && Character.isLetterOrDigit(c)) {
      throw new InvalidRuleException(
          "\\"
              + c
              + " is not an escape that a pattern can use"
              + ("AZz".indexOf(c) >= 0 ? "; for the start and end write ^ and $" : ""));
    }
    return literal();
  }

  private int literal() {
    int c = in.source.codePointAt(in.at);
    in.at += Character.charCount(c);
    return c;
  }

  private int fold(int c) {
    return caseSensitive ? c : LetterCase.fold(c);
  }

  private void append(int c) {
    out.append("\\x{").append(Integer.toHexString(c)).append('}');
  }
}
