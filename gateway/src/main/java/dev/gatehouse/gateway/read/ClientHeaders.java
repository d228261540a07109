package dev.gatehouse.gateway.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableSet;
import dev.gatehouse.config.applications.headers.HeaderNames;
import dev.gatehouse.config.values.CookieNames;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpHeadersFactory;
import io.netty.util.AsciiString;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;

/** Sorts a client's headers into what a backend may get, our own cookies, and what is dropped. */
public final class ClientHeaders {
  /** The decoder has validated these headers already. */
  private static final HttpHeadersFactory UNCHECKED =
      DefaultHttpHeadersFactory.headersFactory().withValidation(false);

  /** Some backends let these replace the path that was decided. */
  public static final ImmutableSet<String> PATH_OVERRIDES =
      ImmutableSet.of("x-original-url", "x-original-uri", "x-rewrite-url", "x-forwarded-uri");

  /** Some backends let this pick the proxy for their own calls. */
  public static final String PROXY = "proxy";

  private static final Splitter COOKIES =
      Splitter.on(';').trimResults(CharMatcher.anyOf(" \t")).omitEmptyStrings();

  private final HttpHeaders passed = UNCHECKED.newHeaders();
  private final Map<String, String> ownCookies = new HashMap<>();

  ClientHeaders(HttpHeaders sent, Set<String> identityNames, boolean fromTrustedProxy) {
    for (Iterator<Map.Entry<CharSequence, CharSequence>> all = sent.iteratorCharSequence();
        all.hasNext(); ) {
      Map.Entry<CharSequence, CharSequence> header = all.next();
      String name = header.getKey().toString();
      String normal = HeaderNames.normalize(name);
      if (normal.equals("cookie")) {
        sortCookies(header.getValue().toString());
      } else if (!identityNames.contains(normal) && mayPass(name, normal, fromTrustedProxy)) {
        passed.add(header.getKey(), quickToWrite(header.getValue()));
      }
    }
  }

  HttpHeaders passed() {
    return passed;
  }

  Map<String, String> ownCookies() {
    return ownCookies;
  }

  /**
   * Netty copies this type in one step, and any other letter by letter. Tokens and cookies are
   * long.
   */
  private static CharSequence quickToWrite(CharSequence octets) {
    return octets.length() < 64
        ? octets
        : new AsciiString(octets.toString().getBytes(ISO_8859_1), false);
  }

  private static boolean mayPass(String name, String normal, boolean fromTrustedProxy) {
    if (HeaderNames.isReserved(normal)
        || PATH_OVERRIDES.contains(normal)
        || normal.equals(PROXY)
        || normal.startsWith("x-http2-")) {
      return false;
    }
    return !normal.startsWith("x-forwarded-")
        || (fromTrustedProxy && name.equalsIgnoreCase(normal));
  }

  private void sortCookies(String header) {
    if (!header.contains("gatehouse_")) {
      addCookies(header);
      return;
    }
    StringJoiner others = new StringJoiner("; ");
    for (String cookie : COOKIES.split(header)) {
      int equals = cookie.indexOf('=');
      if (!CookieNames.isOurs(cookie)) {
        others.add(cookie);
      } else if (equals > 0) {
        // Browsers list a cookie that was planted with a longer path first, so the last one wins.
        ownCookies.put(cookie.substring(0, equals), cookie.substring(equals + 1));
      }
    }
    addCookies(others.toString());
  }

  private void addCookies(String cookies) {
    if (!cookies.isEmpty()) {
      String earlier = passed.get(HttpHeaderNames.COOKIE);
      passed.set("Cookie", quickToWrite(earlier == null ? cookies : earlier + "; " + cookies));
    }
  }
}
