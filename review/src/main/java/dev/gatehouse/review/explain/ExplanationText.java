package dev.gatehouse.review.explain;

import com.google.common.base.Strings;
import dev.gatehouse.review.Phrases;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An explanation for a terminal. */
public final class ExplanationText {
  private ExplanationText() {}

  public static String of(Explanation explanation) {
    List<String> lines = new ArrayList<>();
    lines.add(heading(explanation) + " (" + explanation.reason() + "): " + explanation.summary());
    lines.add("");
    add(
        lines,
        "Request",
        List.of(
            explanation.method()
                + " "
                + explanation.path()
                + (explanation.application() == null ? "" : " at " + explanation.application())
                + ", from "
                + explanation.ip()
                + ", at "
                + explanation.time()));
    add(lines, "Person", List.of(person(explanation.person())));
    add(
        lines,
        "Roles",
        explanation.roles().stream()
            .map(role -> role.name() + (role.certain() ? ": " : " (uncertain): ") + role.how())
            .toList());
    for (Explanation.PathReading reading : explanation.readings()) {
      if (explanation.readings().size() > 1 || !reading.path().equals(explanation.path())) {
        add(lines, "Read as", List.of(reading.path() + " (" + reading.reason() + ")"));
      }
      add(
          lines,
          "Matches",
          reading.subcomponents().isEmpty()
              ? List.of("no subcomponent")
              : reading.subcomponents().stream().flatMap(ExplanationText::match).toList());
    }
    Explanation.Forwarding forwarding = explanation.forwarding();
    if (forwarding != null) {
      add(lines, "Upstream", forwarding.urls());
      add(
          lines,
          "Headers",
          forwarding.headers().entrySet().stream()
              .map(header -> header.getKey() + ": " + header.getValue())
              .toList());
      add(lines, "Filters", forwarding.filters());
    }
    add(lines, "Note", explanation.notes());
    return Phrases.lines(lines);
  }

  /** The verdict in a word or three. */
  public static String heading(Explanation explanation) {
    return switch (explanation.reason()) {
      case "referred" -> "OPEN";
      case "own_path" -> "NOT FORWARDED";
      default ->
          explanation
              .verdict()
              .toUpperCase(Locale.ROOT)
              .replace("SIGN_IN", "SIGN-IN")
              .replace('_', ' ');
    };
  }

  public static String person(Explanation.@Nullable Who who) {
    if (who == null) {
      return "anonymous";
    }
    return Stream.of(
            who.login(),
            who.groups().isEmpty() ? "" : "groups " + Phrases.sorted(who.groups()),
            Phrases.sorted(who.attributes().entrySet()),
            who.mfa() ? "with a second factor" : "",
            who.client() == null ? "" : "through the client " + who.client(),
            who.scopes().isEmpty() ? "" : "scopes " + Phrases.sorted(who.scopes()))
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining("; "));
  }

  public static String part(Explanation.Match match) {
    return switch (match.part()) {
          case "winner" -> "wins";
          case "pattern" -> "must allow too";
          default -> "outranked, so only its deny and mfa count";
        }
        + (match.mfa() ? "; needs a second factor" : "")
        + (match.decisionPoints().isEmpty()
            ? ""
            : "; asks " + Phrases.sorted(match.decisionPoints()));
  }

  private static Stream<String> match(Explanation.Match match) {
    return Stream.of(
            Stream.of(match.name() + " (" + match.matcher() + "): " + part(match)),
            match.allow().stream().map(grant -> "  allow " + grant.grant() + " -> " + grant.why()),
            match.deny().stream().map(grant -> "  deny " + grant.grant() + " -> " + grant.why()))
        .flatMap(lines -> lines);
  }

  private static void add(List<String> lines, String label, List<String> values) {
    for (int i = 0; i < values.size(); i++) {
      lines.add(Strings.padEnd(i == 0 ? label : "", 10, ' ') + values.get(i));
    }
  }
}
