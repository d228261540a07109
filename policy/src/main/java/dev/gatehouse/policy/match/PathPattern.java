package dev.gatehouse.policy.match;

import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.path.LetterCase;
import dev.gatehouse.policy.path.PathReading;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** A {@code pattern} matcher: a JavaScript regular expression, searched for in the path. */
public final class PathPattern implements PathMatcher {
  /** What a search found. */
  public enum Match {
    NO,
    YES,
    /** Only in the path with its parameters, which anyone can append: it may restrict, not open. */
    THROUGH_PARAMETERS,
    OUT_OF_BUDGET
  }

  private final String source;
  private final Predicate<String> search;
  private final Set<String> required;
  private final boolean caseSensitive;

  private PathPattern(
      String source, Predicate<String> search, Set<String> required, boolean caseSensitive) {
    this.required = required;
    this.source = source;
    this.search = search;
    this.caseSensitive = caseSensitive;
  }

  public static PathPattern compile(String source, boolean caseSensitive)
      throws InvalidRuleException {
    JavaScriptRegex regex = JavaScriptRegex.translate(source, caseSensitive);
    try {
      return new PathPattern(
          source,
          regex.needsBacktracking() ? backtracking(regex.text()) : linear(regex.text()),
          RequiredText.of(regex),
          caseSensitive);
    } catch (PatternSyntaxException e) {
      throw new InvalidRuleException(e.getDescription());
    } catch (com.google.re2j.PatternSyntaxException e) {
      throw new InvalidRuleException(e.getDescription());
    }
  }

  private static Predicate<String> linear(String regex) {
    var pattern = com.google.re2j.Pattern.compile(regex);
    return text -> pattern.matcher(text).find();
  }

  private static Predicate<String> backtracking(String regex) {
    Pattern pattern = Pattern.compile(regex, Pattern.UNIX_LINES);
    return text -> pattern.matcher(new StepBudget(text)).find();
  }

  public String source() {
    return source;
  }

  Set<String> required() {
    return required;
  }

  @Override
  public String toString() {
    return "pattern " + source;
  }

  public Match match(PathReading path) {
    try {
      if (foundIn(path.text(), path.trailingSlash())) {
        return Match.YES;
      }
      boolean hasParameters = !path.withParameters().equals(path.text());
      if (!hasParameters) {
        return Match.NO;
      }
      // "/a/;x" is "/a/" to a servlet container.
      boolean found =
          foundIn(path.withParameters(), path.trailingSlash())
              || (path.withParameters().contains("/;") && foundIn(path.text(), true));
      return found ? Match.THROUGH_PARAMETERS : Match.NO;
    } catch (StepBudget.Spent | StackOverflowError e) {
      return Match.OUT_OF_BUDGET;
    }
  }

  private boolean foundIn(String text, boolean alsoWithSlash) {
    String subject = caseSensitive ? text : LetterCase.fold(text);
    return foundIn(subject) || (alsoWithSlash && foundIn(subject + "/"));
  }

  private boolean foundIn(String subject) {
    for (String text : required) {
      if (subject.contains(text)) {
        return search.test(subject);
      }
    }
    return false;
  }
}
