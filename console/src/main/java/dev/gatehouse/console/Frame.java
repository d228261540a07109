package dev.gatehouse.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableMap;
import dev.gatehouse.config.console.BuiltInArea;
import dev.gatehouse.gateway.reply.console.ConsolePages;
import dev.gatehouse.policy.path.LetterCase;
import java.net.URLEncoder;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** What all pages share: the request, and links. */
public record Frame(ConsolePages.PageRequest request, String page, String signOutPath) {
  public static final ImmutableMap<String, String> MENU =
      ImmutableMap.of(
          "",
          "Overview",
          "applications",
          "Applications",
          "explain",
          "Explain",
          "decisions",
          "Decisions",
          "people",
          "People",
          "directory",
          "Directory",
          "sessions",
          "Sessions");

  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss").withZone(ZoneOffset.UTC);

  /** The empty string if it is absent. */
  public String parameter(String name) {
    return request.parameters().getOrDefault(name, "").strip();
  }

  /** Whether the search box is empty, or one of the texts holds what it says. */
  boolean finds(Stream<String> texts) {
    String wanted = LetterCase.fold(parameter("q"));
    return wanted.isEmpty() || texts.anyMatch(text -> LetterCase.fold(text).contains(wanted));
  }

  /** A page's address. {@code query} is names and values in turn; empty ones are left out. */
  public static String url(String page, String... query) {
    StringJoiner pairs = new StringJoiner("&", "?", "").setEmptyValue("");
    for (int i = 0; i < query.length; i += 2) {
      if (!query[i + 1].isEmpty()) {
        pairs.add(query[i] + "=" + URLEncoder.encode(query[i + 1], UTF_8));
      }
    }
    return BuiltInArea.Kind.CONSOLE.path().text() + (page.isEmpty() ? "" : "/" + page) + pairs;
  }

  public static String time(Instant time) {
    return TIME.format(time);
  }
}
