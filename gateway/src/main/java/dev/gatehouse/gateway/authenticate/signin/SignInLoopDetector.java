package dev.gatehouse.gateway.authenticate.signin;

import com.google.common.base.Strings;
import dev.gatehouse.gateway.exchange.Cookies;
import dev.gatehouse.gateway.exchange.Exchange;
import java.time.Duration;
import java.time.Instant;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Stops a browser that is sent to sign in again each time that it has. A cookie counts the sign-ins
 * that began after the last one ended, and soon after; tabs that began together are not among them.
 */
final class SignInLoopDetector {
  private static final String COOKIE = "loop";
  private static final int MAX_IN_A_ROW = 4;
  private static final Duration SOON = Duration.ofSeconds(5);
  private static final Pattern FORM = Pattern.compile("(\\d)\\.(\\d{1,15})");

  private SignInLoopDetector() {}

  /** Counts this sign-in, and returns whether it is one too many. */
  static boolean isLooping(Exchange exchange, PendingSignIn pending, Instant now) {
    Matcher last = FORM.matcher(Strings.nullToEmpty(Cookies.get(exchange, COOKIE)));
    long gap = last.matches() ? pending.began().toEpochMilli() - Long.parseLong(last.group(2)) : -1;
    int count = gap >= 0 && gap < SOON.toMillis() ? Integer.parseInt(last.group(1)) + 1 : 1;
    if (count > MAX_IN_A_ROW) {
      reset(exchange);
      return true;
    }
    Cookies.set(exchange, COOKIE, count + "." + now.toEpochMilli(), Duration.ofMinutes(1));
    return false;
  }

  static void reset(Exchange exchange) {
    Cookies.clear(exchange, COOKIE);
  }

  static String likelyCause(boolean cookieCame, boolean sessionKnown) {
    if (!cookieCame) {
      return "The session cookie does not come back: the browser, or a proxy in front of Gatehouse, drops it.";
    }
    return sessionKnown
        ? "The session is good, but the application's requests reach Gatehouse without its cookie, or the application itself keeps sending you to sign in."
        : "The session is gone as soon as it is made: several nodes share no cluster.redis, or the provider refuses to refresh it.";
  }
}
