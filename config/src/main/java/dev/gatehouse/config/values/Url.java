package dev.gatehouse.config.values;

import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.path.BadTargetException;
import dev.gatehouse.policy.path.Host;
import dev.gatehouse.policy.path.LetterCase;
import dev.gatehouse.policy.path.RequestPath;
import java.net.IDN;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An http or https address without credentials, query or fragment.
 *
 * @param path percent-encoded; empty if the address has none
 */
public record Url(Origin origin, String path) {
  private static final Pattern FORM = Pattern.compile("(?i)(https?)://([^/?#]*)([^?#]*)");

  public static Url parse(String text) throws InvalidRuleException {
    Matcher url = FORM.matcher(text);
    if (!url.matches()) {
      throw new InvalidRuleException("it must start with http:// or https://, and have no ? or #");
    }
    if (url.group(2).contains("@")) {
      throw new InvalidRuleException("it cannot hold a user name or password");
    }
    try {
      boolean secure = url.group(1).length() == 5;
      Host host =
          Host.parse(LetterCase.isAscii(url.group(2)) ? url.group(2) : IDN.toASCII(url.group(2)));
      int port = host.port() != Host.NO_PORT ? host.port() : secure ? 443 : 80;
      String path = url.group(3).isEmpty() ? "" : RequestPath.parseTyped(url.group(3), true).raw();
      return new Url(new Origin(secure, host.name(), port), path);
    } catch (BadTargetException | IllegalArgumentException e) {
      throw new InvalidRuleException(
          e.getMessage() + " Write it like https://shop.example.com:8443");
    }
  }

  /** An http or https URL, which may have a query. */
  public static URI parseWithQuery(String text) throws InvalidRuleException {
    parse(text.replaceFirst("\\?.*", ""));
    try {
      return new URI(text);
    } catch (URISyntaxException e) {
      throw new InvalidRuleException(e.getReason() + "; percent-encode it");
    }
  }

  /** The path without a trailing slash, ready to have another appended. */
  public String basePath() {
    return path.endsWith("/") ? path.substring(0, path.length() - 1) : path;
  }

  @Override
  public String toString() {
    return origin + path;
  }
}
