package dev.gatehouse.config.applications.routes;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import dev.gatehouse.config.applications.headers.HeaderNames;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.policy.InvalidRuleException;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * Parses a filter in Spring Cloud Gateway's short form, {@code Name=first, second}. Arguments are
 * plain text.
 */
final class RouteFilterParser {
  private static final ImmutableMap<String, RouteFilter.Kind> KINDS =
      Maps.uniqueIndex(List.of(RouteFilter.Kind.values()), RouteFilter.Kind::title);
  private static final Splitter COMMAS = Splitter.on(',').trimResults();

  private final Set<String> identityNames;

  RouteFilterParser(Set<String> identityNames) {
    this.identityNames = identityNames;
  }

  RouteFilter parse(String text) throws InvalidRuleException {
    List<String> halves = Splitter.on('=').limit(2).trimResults().splitToList(text);
    RouteFilter.Kind kind = KINDS.get(halves.get(0));
    if (kind == null) {
      throw new InvalidRuleException(
          "there is no filter "
              + ErrorPhrases.quote(halves.get(0))
              + "; "
              + ErrorPhrases.suggest(halves.get(0), KINDS.keySet()));
    }
    if (text.contains("#{")) {
      throw new InvalidRuleException(
          "expressions in #{ } are not evaluated; write the plain value");
    }
    List<String> form = COMMAS.omitEmptyStrings().splitToList(kind.form());
    List<String> arguments =
        halves.size() == 1 || halves.get(1).isEmpty() ? List.of() : split(halves.get(1), form);
    boolean repeats = form.contains("[...]");
    if (arguments.size() < form.stream().filter(part -> !part.startsWith("[")).count()
        || (arguments.size() > form.size() && !repeats)) {
      throw new InvalidRuleException(
          "write " + kind.title() + (form.isEmpty() ? " alone" : "=" + kind.form()));
    }
    for (int i = 0; i < arguments.size(); i++) {
      String part = form.get(repeats ? 0 : i);
      if (!part.startsWith("[") || !arguments.get(i).isEmpty()) {
        check(CharMatcher.anyOf("[]").trimFrom(part), arguments.get(i), kind);
      }
    }
    if (form.contains("regexp")) {
      checkRewrite(arguments.get(arguments.size() - 2), arguments.get(arguments.size() - 1));
    }
    return new RouteFilter(kind, arguments);
  }

  /** A header's value and a regular expression may hold commas themselves. */
  private static List<String> split(String text, List<String> form) {
    int lastComma = text.lastIndexOf(',');
    if (form.contains("regexp") && lastComma > 0) {
      return ImmutableList.<String>builder()
          .addAll(COMMAS.limit(form.size() - 1).split(text.substring(0, lastComma)))
          .add(text.substring(lastComma + 1).strip())
          .build();
    }
    return (form.contains("value") ? COMMAS.limit(form.size()) : COMMAS).splitToList(text);
  }

  private void check(String part, String argument, RouteFilter.Kind kind)
      throws InvalidRuleException {
    switch (part) {
      case "name" -> checkName(argument, kind);
      case "names" -> {
        for (String name : Splitter.on(' ').omitEmptyStrings().split(argument)) {
          checkName(name, kind);
        }
      }
      case "name:value" -> {
        require(argument, "[^:]+:.+", "name:value");
        checkName(argument.substring(0, argument.indexOf(':')), kind);
        check("value", argument, kind);
      }
      case "value" -> require(argument, "[ -z|~]*", "a value in printable ASCII, without braces");
      case "replacement" -> require(argument, "[ -~]*", "a replacement in printable ASCII");
      case "host" -> require(argument, "[\\w.:\\[\\]-]+", "a host like shop.internal:8080");
      case "strategy" ->
          require(
              argument, "RETAIN_(FIRST|LAST|UNIQUE)", "RETAIN_FIRST, RETAIN_LAST or RETAIN_UNIQUE");
      case "version-mode" ->
          require(
              argument,
              "NEVER_STRIP|AS_IN_REQUEST|ALWAYS_STRIP",
              "NEVER_STRIP, AS_IN_REQUEST or ALWAYS_STRIP");
      case "status" -> require(argument, "30[12378]", "the status 301, 302, 303, 307 or 308");
      case "url" ->
          require(
              argument,
              "(/|https?://[\\w-])([\\w.~:/?@!$&'()*+;=-]|%\\p{XDigit}{2})*(#[\\w./-]*)?",
              "a URL or a path, percent-encoded");
      case "keep-query" -> require(argument, "true|false", "true or false");
      case "count" -> require(argument, "\\d{1,3}", "a number of segments");
      case "path" ->
          require(
              argument,
              "(/(?!\\.\\.?(/|$))[\\w.~@+-]+)+/?|/",
              "a plain path like /v1; there are no {variables}, so to move parts use RewritePath");
      default -> {}
    }
  }

  private void checkName(String name, RouteFilter.Kind kind) throws InvalidRuleException {
    if (!HeaderNames.isToken(name)) {
      throw new InvalidRuleException(
          ErrorPhrases.quote(name) + " is not a header name; use letters, digits, - and _");
    }
    String normal = HeaderNames.normalize(name);
    boolean ofRequest = kind.title().contains("Request");
    if (HeaderNames.HOP_BY_HOP.contains(normal)
        || (ofRequest && (HeaderNames.isReserved(name) || identityNames.contains(normal)))) {
      throw new InvalidRuleException(
          "Gatehouse sets "
              + ErrorPhrases.quote(name)
              + " itself, and no filter can touch it; to name the person, use identity-headers");
    }
  }

  private static void checkRewrite(String regexp, String replacement) throws InvalidRuleException {
    try {
      // With an empty alternative the pattern matches, so that the replacement's references are
      // looked up.
      Pattern.compile(Pattern.compile(regexp).pattern() + "|")
          .matcher("")
          .replaceFirst(replacement.replace("$\\", "$"));
      require(regexp, ".+", "a regular expression");
    } catch (PatternSyntaxException e) {
      throw new InvalidRuleException(
          e.getDescription() + " in the regular expression; it is written as in Java");
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new InvalidRuleException(
          e.getMessage() + " for the replacement; refer to a group as $1 or $\\{name}");
    }
  }

  private static void require(String argument, String form, String expected)
      throws InvalidRuleException {
    if (argument.length() > 2048 || !argument.matches(form)) {
      throw new InvalidRuleException("an argument has the wrong form; write " + expected);
    }
  }
}
