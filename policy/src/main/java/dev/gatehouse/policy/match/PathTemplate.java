package dev.gatehouse.policy.match;

import com.google.common.base.CharMatcher;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.path.BadTargetException;
import dev.gatehouse.policy.path.LetterCase;
import dev.gatehouse.policy.path.PathReading;
import dev.gatehouse.policy.path.RequestPath;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** An {@code exact} or {@code prefix} matcher. */
public final class PathTemplate implements PathMatcher {
  /** {@code prefix: /}. */
  public static final PathTemplate EVERYTHING = new PathTemplate(false, List.of());

  private static final Pattern PARAMETER = Pattern.compile("\\{[A-Za-z_][A-Za-z0-9_]*}");

  /** How one segment of a template matches, from the most specific kind to the least. */
  public enum Kind {
    LITERAL,
    /** A last segment that ends in {@code *}. */
    STEM,
    PARAMETER
  }

  /** One segment; {@code text} is a parameter's name, or text that is folded unless case counts. */
  public record Step(Kind kind, String text) {}

  private final boolean exact;
  private final List<Step> steps;

  private PathTemplate(boolean exact, List<Step> steps) {
    this.exact = exact;
    this.steps = steps;
  }

  public static PathTemplate exact(String path, boolean caseSensitive) throws InvalidRuleException {
    return new PathTemplate(true, steps(path, false, caseSensitive));
  }

  public static PathTemplate prefix(String path, boolean caseSensitive)
      throws InvalidRuleException {
    // A trailing slash never counts, so "/a/*" is "/a".
    String trimmed =
        path.equals("*") || path.endsWith("/*") ? path.substring(0, path.length() - 1) : path;
    return new PathTemplate(false, steps(trimmed, true, caseSensitive));
  }

  /**
   * A path in which braces and stars mean only themselves. Unless it is exact, it covers every path
   * that starts with it.
   */
  public static PathTemplate literal(String path, boolean exact, boolean caseSensitive)
      throws InvalidRuleException {
    List<String> segments = segments(path);
    List<Step> steps = new ArrayList<>();
    for (String segment : segments) {
      boolean stem = !exact && !path.endsWith("/") && steps.size() == segments.size() - 1;
      steps.add(
          new Step(
              stem ? Kind.STEM : Kind.LITERAL, caseSensitive ? segment : LetterCase.fold(segment)));
    }
    return new PathTemplate(exact, List.copyOf(steps));
  }

  private static List<String> segments(String path) throws InvalidRuleException {
    if (CharMatcher.anyOf("?#;").matchesAnyOf(path)) {
      throw new InvalidRuleException(
          "matching never sees a query, a fragment or ;parameters; keep only the path");
    }
    try {
      return RequestPath.parseTyped("/" + path, true).plain().segments();
    } catch (BadTargetException e) {
      throw new InvalidRuleException(
          "requests for it would be refused (" + e.getMessage() + "); write the plain path");
    }
  }

  private static List<Step> steps(String path, boolean prefix, boolean caseSensitive)
      throws InvalidRuleException {
    List<String> segments = segments(path);
    List<Step> steps = new ArrayList<>();
    for (String segment : segments) {
      Step step = step(segment, prefix && steps.size() == segments.size() - 1, caseSensitive);
      if (step.kind == Kind.PARAMETER && steps.contains(step)) {
        throw new InvalidRuleException(segment + " appears twice; give each segment its own name");
      }
      steps.add(step);
    }
    return List.copyOf(steps);
  }

  private static Step step(String segment, boolean mayBeStem, boolean caseSensitive)
      throws InvalidRuleException {
    if (PARAMETER.matcher(segment).matches()) {
      return new Step(Kind.PARAMETER, segment.substring(1, segment.length() - 1));
    }
    if (CharMatcher.anyOf("{}").matchesAnyOf(segment)) {
      throw new InvalidRuleException(
          "a {name} must be a whole segment, named with letters, digits and _");
    }
    boolean stem = mayBeStem && segment.endsWith("*");
    String text = stem ? segment.substring(0, segment.length() - 1) : segment;
    if (text.contains("*")) {
      throw new InvalidRuleException(
          "one * can stand only at the end of a prefix; use {name} for a segment, or a pattern");
    }
    return new Step(stem ? Kind.STEM : Kind.LITERAL, caseSensitive ? text : LetterCase.fold(text));
  }

  /** Whether this is {@code prefix: /}. */
  public boolean coversEverything() {
    return !exact && steps.isEmpty();
  }

  /** Equal for two templates that match the same paths, and so cannot be told apart. */
  public Object shape() {
    return List.of(
        exact,
        steps.stream().map(s -> s.kind == Kind.PARAMETER ? new Step(s.kind, "") : s).toList());
  }

  public Set<String> parameterNames() {
    return steps.stream()
        .filter(s -> s.kind == Kind.PARAMETER)
        .map(Step::text)
        .collect(Collectors.toSet());
  }

  /** The value of each {@code {name}} in a path that this template matches. */
  public Map<String, String> parameters(PathReading path) {
    Map<String, String> values = new HashMap<>();
    for (int i = 0; i < steps.size(); i++) {
      if (steps.get(i).kind == Kind.PARAMETER) {
        values.put(steps.get(i).text, path.segments().get(i));
      }
    }
    return values;
  }

  /** Its path, as it would be written. */
  public String text() {
    return steps.stream()
        .map(
            step ->
                switch (step.kind()) {
                  case LITERAL -> step.text();
                  case STEM -> step.text() + "*";
                  case PARAMETER -> "{" + step.text() + "}";
                })
        .collect(Collectors.joining("/", "/", ""));
  }

  @Override
  public String toString() {
    return (exact ? "exact " : "prefix ") + text();
  }

  public boolean isExact() {
    return exact;
  }

  public List<Step> steps() {
    return steps;
  }
}
