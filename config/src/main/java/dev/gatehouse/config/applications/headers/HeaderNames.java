package dev.gatehouse.config.applications.headers;

import com.google.common.collect.ImmutableSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Header names that have a fixed meaning to a proxy, in {@link #normalize normal form}. */
public final class HeaderNames {
  public static final String OWN_PREFIX = "x-gatehouse-";

  /** About one connection or one message's framing, and so never passed on as they came. */
  public static final ImmutableSet<String> HOP_BY_HOP =
      ImmutableSet.of(
          "connection",
          "keep-alive",
          "proxy-connection",
          "proxy-authenticate",
          "proxy-authorization",
          "te",
          "transfer-encoding",
          "upgrade",
          "http2-settings",
          "content-length",
          "host",
          "expect");

  /** Set anew on each request. */
  public static final ImmutableSet<String> FORWARDING =
      ImmutableSet.of(
          "x-forwarded-for",
          "x-forwarded-proto",
          "x-forwarded-host",
          "x-real-ip",
          "x-request-id",
          "forwarded");

  /**
   * Many frameworks let these stand in for the method, so the policy must allow what they name too.
   */
  public static final ImmutableSet<String> METHOD_OVERRIDES =
      ImmutableSet.of("x-http-method-override", "x-http-method", "x-method-override");

  private static final Pattern TOKEN = Pattern.compile("[!#$%&'*+.^_`|~0-9A-Za-z-]+");

  private HeaderNames() {}

  /**
   * Lower case, with {@code _} and {@code .} read as {@code -}, as CGI-style backends read them.
   */
  public static String normalize(String name) {
    return name.toLowerCase(Locale.ROOT).replace('_', '-').replace('.', '-');
  }

  public static boolean isToken(String text) {
    return TOKEN.matcher(text).matches();
  }

  /** The names that only Gatehouse may send to an application with these identity headers. */
  public static Set<String> identity(List<IdentityHeader> configured) {
    Set<String> names = new HashSet<>(Set.of("x-empowerid-username"));
    Stream.concat(IdentityHeader.DEFAULTS.stream(), configured.stream())
        .forEach(header -> names.add(normalize(header.name())));
    return Set.copyOf(names);
  }

  /** Whether Gatehouse writes this header itself, so that no setting may name it. */
  public static boolean isReserved(String name) {
    String normal = normalize(name);
    return HOP_BY_HOP.contains(normal)
        || FORWARDING.contains(normal)
        || normal.startsWith(OWN_PREFIX);
  }
}
