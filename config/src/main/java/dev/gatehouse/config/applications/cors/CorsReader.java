package dev.gatehouse.config.applications.cors;

import dev.gatehouse.config.applications.headers.HeaderNames;
import dev.gatehouse.config.values.Origin;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.InvalidRuleException;
import java.time.Duration;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads an application's {@code cors}. */
public final class CorsReader {
  private CorsReader() {}

  public static @Nullable Cors read(Section cors) {
    if (!cors.isPresent()) {
      return null;
    }
    Value originList = cors.require("origins", "[\"https://app.example.com\"]");
    Set<String> origins = Set.copyOf(originList.each(CorsReader::origin));
    boolean everyone = origins.contains("*");
    boolean credentials = cors.get("credentials").bool(!everyone);
    if (everyone && (credentials || origins.size() > 1)) {
      originList.error(
          "* would let every site act as a signed-in person; use it alone and without credentials, or list the origins");
    }
    return new Cors(
        origins,
        cors.get("methods").each(text -> token(text).toUpperCase(Locale.ROOT)),
        cors.get("headers").each(CorsReader::token),
        cors.get("expose-headers").each(CorsReader::token),
        credentials,
        cors.get("max-age").durationOrZero(Duration.ofMinutes(10)));
  }

  private static String origin(String text) throws InvalidRuleException {
    return text.equals("*") ? text : Origin.parse(text).toString();
  }

  private static String token(String text) throws InvalidRuleException {
    if (!HeaderNames.isToken(text) || text.equals("*")) {
      throw new InvalidRuleException("write a list of single names, or leave the key out");
    }
    return text;
  }
}
