package dev.gatehouse.config.values;

/** The names of Gatehouse's own cookies, which no backend may read or set. */
public final class CookieNames {
  /** What the purposes of the embedded provider's cookies start with. */
  public static final String PROVIDER = "idp";

  private static final String PREFIX = "gatehouse_";
  private static final String HOST_ONLY = "__Host-";

  private CookieNames() {}

  /**
   * On https, the {@code __Host-} prefix keeps sibling domains from planting the cookie. Browsers
   * share cookies between the ports of a host, so an unusual port is part of the name.
   */
  public static String of(Origin origin, String purpose) {
    return (origin.secure() ? HOST_ONLY : "")
        + PREFIX
        + purpose
        + (origin.hasDefaultPort() ? "" : "_" + origin.port());
  }

  /** Whether a name, or a text that starts with a name, is one of ours. */
  public static boolean isOurs(String name) {
    return name.startsWith(
        PREFIX,
        name.regionMatches(true, 0, HOST_ONLY, 0, HOST_ONLY.length()) ? HOST_ONLY.length() : 0);
  }

  public static boolean isProviders(String name) {
    return name.startsWith(PREFIX + PROVIDER) || name.startsWith(HOST_ONLY + PREFIX + PROVIDER);
  }
}
