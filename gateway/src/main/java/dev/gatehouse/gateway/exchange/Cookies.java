package dev.gatehouse.gateway.exchange;

import dev.gatehouse.config.values.CookieNames;
import dev.gatehouse.config.values.Origin;
import io.netty.handler.codec.http.HttpHeaderNames;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads and sets Gatehouse's own cookies. All are HttpOnly and SameSite=Lax, and name no domain.
 */
public final class Cookies {
  private Cookies() {}

  public static @Nullable String get(Exchange exchange, String purpose) {
    CanonicalRequest canonical = exchange.canonical();
    return canonical.ownCookies().isEmpty()
        ? null
        : canonical.ownCookies().get(CookieNames.of(canonical.site().origin(), purpose));
  }

  /** The purposes that start with {@code prefix} among the request's cookies, in a fixed order. */
  public static List<String> purposes(Exchange exchange, String prefix) {
    Origin origin = exchange.canonical().site().origin();
    Pattern name = Pattern.compile(CookieNames.of(origin, "(" + prefix + "[0-9a-z]+)"));
    return exchange.canonical().ownCookies().keySet().stream()
        .map(name::matcher)
        .filter(Matcher::matches)
        .map(found -> found.group(1))
        .sorted()
        .toList();
  }

  /** Sets a cookie that lasts for {@code life} or, if that is null, until the browser closes. */
  public static void set(Exchange exchange, String purpose, String value, @Nullable Duration life) {
    Origin origin = exchange.canonical().site().origin();
    exchange
        .response()
        .addHeader(
            HttpHeaderNames.SET_COOKIE,
            CookieNames.of(origin, purpose)
                + "="
                + value
                + "; Path=/; HttpOnly; SameSite=Lax"
                + (origin.secure() ? "; Secure" : "")
                + (life == null ? "" : "; Max-Age=" + life.toSeconds()));
  }

  public static void clear(Exchange exchange, String purpose) {
    if (get(exchange, purpose) != null) {
      set(exchange, purpose, "", Duration.ZERO);
    }
  }
}
