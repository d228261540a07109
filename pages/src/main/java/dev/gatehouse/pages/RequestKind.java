package dev.gatehouse.pages;

import com.google.common.base.Strings;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a browser will do with a reply, going by the {@code Sec-Fetch-*} headers, which no script
 * can set or remove. Browsers send them only over https and to localhost.
 */
public enum RequestKind {
  /**
   * It is shown in a window, or the client does not say. Chromium's requests for frames look like
   * this too once a service worker has passed them on, so a page must still forbid framing.
   */
  PAGE,

  FRAME,

  /** A script can read it, or it is part of another page. */
  SCRIPT,

  /**
   * A navigation that Firefox's service worker has passed on, or a script's imitation of one. They
   * differ only in headers that a script can set.
   */
  PAGE_OR_SCRIPT;

  /** {@code headers} gives a request's header by name. */
  public static RequestKind of(Function<String, @Nullable String> headers) {
    String destination = headers.apply("Sec-Fetch-Dest");
    if (destination == null && headers.apply("Sec-Fetch-Site") == null) {
      // Sec-Fetch-Mode alone is no sign of a browser: Node's fetch sends it.
      return PAGE;
    }
    String mode = Strings.nullToEmpty(headers.apply("Sec-Fetch-Mode"));
    return switch (destination == null ? "empty" : destination) {
      case "document" -> mode.equals("navigate") || mode.isEmpty() ? PAGE : SCRIPT;
      case "iframe", "frame" -> FRAME;
      // A service worker's requests all lose their destination, but only a navigation has this
      // mode.
      case "empty" -> mode.equals("navigate") ? PAGE : withoutDestination(mode, headers);
      default -> SCRIPT;
    };
  }

  private static RequestKind withoutDestination(
      String mode, Function<String, @Nullable String> headers) {
    boolean keepsMode = Strings.nullToEmpty(headers.apply("User-Agent")).contains("Chrome/");
    return mode.equals("same-origin")
            && headers.apply("Upgrade-Insecure-Requests") != null
            && !keepsMode
        ? PAGE_OR_SCRIPT
        : SCRIPT;
  }
}
