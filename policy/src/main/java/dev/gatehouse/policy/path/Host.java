package dev.gatehouse.policy.path;

import com.google.common.net.InetAddresses;
import com.google.common.primitives.Ints;
import java.util.Locale;

/**
 * A host as a request names it.
 *
 * @param name in lower case, without a trailing dot; an IPv6 address keeps its brackets
 * @param port or {@link #NO_PORT}
 */
public record Host(String name, int port) {
  public static final int NO_PORT = -1;

  /** Parses the value of a {@code Host} header. */
  public static Host parse(String authority) throws BadTargetException {
    boolean bracketed = authority.startsWith("[");
    int colon = authority.indexOf(':', bracketed ? Math.max(0, authority.indexOf(']')) : 0);
    String name = colon < 0 ? authority : authority.substring(0, colon);
    if (!bracketed && name.endsWith(".")) {
      name = name.substring(0, name.length() - 1);
    }
    if (!(bracketed ? InetAddresses.isUriInetAddress(name) : isName(name))) {
      throw new BadTargetException("The host is not a valid name or address.");
    }
    return new Host(
        name.toLowerCase(Locale.ROOT), colon < 0 ? NO_PORT : port(authority.substring(colon + 1)));
  }

  private static boolean isName(String name) {
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if (c > 0x7f || !(Character.isLetterOrDigit(c) || c == '-' || c == '.' || c == '_')) {
        return false;
      }
    }
    return !name.isEmpty() && name.length() <= 253;
  }

  private static int port(String digits) throws BadTargetException {
    Integer port = digits.startsWith("-") ? null : Ints.tryParse(digits);
    if (port == null || port < 1 || port > 65535) {
      throw new BadTargetException("The host's port is not a number from 1 to 65535.");
    }
    return port;
  }

  @Override
  public String toString() {
    return port == NO_PORT ? name : name + ":" + port;
  }
}
