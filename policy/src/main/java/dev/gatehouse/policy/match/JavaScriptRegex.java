package dev.gatehouse.policy.match;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Doubles;
import dev.gatehouse.policy.InvalidRuleException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites a JavaScript regular expression into the syntax that RE2/J and the JDK read alike.
 *
 * <p>Where the dialects differ, JavaScript's meaning is spelled out. What JavaScript would read as
 * a plain letter but other dialects as an operator, such as {@code \A}, is refused: whichever the
 * author meant, a guess could leave a path open.
 *
 * <p>Where letter case does not count, the result is for searching folded text. The engines' own
 * flags are not used: they fold fewer letters than we do, and RE2/J's loops forever on U+1C80.
 */
final class JavaScriptRegex extends RegexReader {
  private static final int MAX_LENGTH = 4096;

  /** RE2/J unrolls counted repetition, so nested counts multiply the size of its program. */
  private static final long MAX_UNROLLED_SIZE = 20_000;

  private static final Pattern GROUP =
      Pattern.compile("\\((?:\\?(?:(:)|(<?[=!])|<([A-Za-z_$][\\w$]*)>))?");
  private static final Pattern REFERENCE = Pattern.compile("\\\\(?:([1-9]\\d?)|k<([\\w$]+)>)");

  private final StringBuilder out = new StringBuilder();
  private final RegexCharacters characters;
  private final Map<String, Integer> groupNumbers = new HashMap<>();

  private int groups;

  /** The groups that have surely matched by this point. The dialects differ on all others. */
  private final Set<Integer> matched = new HashSet<>();

  private boolean needsBacktracking;

  private JavaScriptRegex(String source, boolean caseSensitive) {
    super(source);
    this.characters = new RegexCharacters(this, out, caseSensitive);
  }

  static JavaScriptRegex translate(String source, boolean caseSensitive)
      throws InvalidRuleException {
    if (source.isEmpty() || source.length() > MAX_LENGTH) {
      throw new InvalidRuleException("a pattern has 1 to " + MAX_LENGTH + " characters");
    }
    JavaScriptRegex regex = new JavaScriptRegex(source, caseSensitive);
    regex.sequence(0);
    if (regex.at < source.length()) {
      throw new InvalidRuleException("a ) has no ( before it");
    }
    return regex;
  }

  String text() {
    // Before Java 19, the JDK's own \b counts letters beyond ASCII.
    return needsBacktracking
        ? out.toString()
            .replace("\\b", "(?:(?<=\\w)(?!\\w)|(?<!\\w)(?=\\w))")
            .replace("\\B", "(?:(?<=\\w)(?=\\w)|(?<!\\w)(?!\\w))")
        : out.toString();
  }

  /** Whether there is a look-around or a back-reference, which RE2/J cannot run. */
  boolean needsBacktracking() {
    return needsBacktracking;
  }

  /** Translates up to the end or a closing parenthesis, and returns the unrolled size. */
  private long sequence(int depth) throws InvalidRuleException {
    long size = 0;
    int before = groups;
    boolean alternatives = false;
    while (at < source.length() && source.charAt(at) != ')') {
      if (take(QUANTIFIER) != null) {
        throw new InvalidRuleException(
            "a quantifier has nothing to repeat; for \"anything\" write .*");
      }
      if (source.charAt(at) == '|') {
        alternatives = true;
        mayBeSkipped(before);
      }
      int beforeAtom = groups;
      boolean repeatable = "|^$".indexOf(source.charAt(at)) < 0;
      size += atom(depth) * (repeatable ? repetitions(beforeAtom) : 1);
      if (size > MAX_UNROLLED_SIZE || depth > 50) {
        throw new InvalidRuleException(
            "it repeats or nests too much; use + or * in place of large counts");
      }
    }
    if (alternatives) {
      mayBeSkipped(before);
    }
    return size;
  }

  private void mayBeSkipped(int groupsAfter) {
    matched.removeIf(number -> number > groupsAfter);
  }

  private long repetitions(int groupsBefore) {
    Matcher quantifier = take(QUANTIFIER);
    if (quantifier == null) {
      return 1;
    }
    if (isOptional(quantifier)) {
      mayBeSkipped(groupsBefore);
    }
    // RE2/J takes a count with a leading zero for plain text.
    out.append(quantifier.group().replaceAll("(?<=[{,])0+(?=\\d)", ""));
    return Math.max(count(quantifier.group(1)), count(quantifier.group(2)));
  }

  /** At least 1, and no more than it takes to be refused. */
  private static long count(@Nullable String digits) {
    return digits == null
        ? 1
        : (long) Doubles.constrainToRange(Double.parseDouble(digits), 1, MAX_UNROLLED_SIZE + 1);
  }

  private long atom(int depth) throws InvalidRuleException {
    char c = source.charAt(at);
    switch (c) {
      case '(' -> {
        return group(depth);
      }
      case '[' -> characters.characterClass();
      case '\\' -> escapeOutsideClass();
      case '.', '|', '^', '$' -> out.append(source.charAt(at++));
      default -> characters.plainCharacter();
    }
    return 1;
  }

  private long group(int depth) throws InvalidRuleException {
    Matcher group = requireNonNull(take(GROUP));
    if (group.group().equals("(") && source.startsWith("?", at)) {
      throw new InvalidRuleException(
          "JavaScript has no such (? group; letter case is the application's case-sensitive setting");
    }
    needsBacktracking |= group.group(2) != null;
    boolean captures = group.group(1) == null && group.group(2) == null;
    int before = groups;
    groups += captures ? 1 : 0;
    if (group.group(3) != null) {
      groupNumbers.put(group.group(3), groups);
    }
    out.append(captures ? "(" : group.group());
    long size = sequence(depth + 1);
    if (at == source.length()) {
      throw new InvalidRuleException("a ( is never closed");
    }
    out.append(source.charAt(at++));
    if (captures) {
      matched.add(before + 1);
    } else if (group.group().endsWith("!")) {
      mayBeSkipped(before);
    }
    return size + 1;
  }

  private void escapeOutsideClass() throws InvalidRuleException {
    Matcher reference = take(REFERENCE);
    if (reference != null) {
      Integer number =
          reference.group(1) != null
              ? Integer.valueOf(reference.group(1))
              : groupNumbers.get(reference.group(2));
      if (number == null || number > groups) {
        throw new InvalidRuleException(
            reference.group() + " refers to no earlier group; for a character write \\xHH");
      }
      if (!matched.contains(number)) {
        throw new InvalidRuleException(
            reference.group()
                + " refers to a group that may not have matched; write (a?) in place of (a)?");
      }
      needsBacktracking = true;
      out.append("(?:\\").append(number).append(')');
    } else if (source.startsWith("\\b", at) || source.startsWith("\\B", at)) {
      out.append(source, at, at + 2);
      at += 2;
    } else {
      characters.escapedCharacter();
    }
  }
}
