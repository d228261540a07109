package dev.gatehouse.pages;

import com.google.common.base.Strings;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The headers that keep other windows of the same origin from reaching into a page.
 *
 * <p>A browser separates two windows when their opener policies differ. Plain {@code same-origin}
 * would not do, since web frameworks send it too. {@code noopener-allow-popups} is made for this,
 * but a browser that does not know it ignores the header. So the others get {@code same-origin}
 * with an embedder policy, which counts as a policy of its own and which few applications have.
 */
public final class WindowIsolation {
  private static final String OPENER_POLICY = "Cross-Origin-Opener-Policy";
  private static final Pattern CHROMIUM = Pattern.compile("Chrome/(\\d{1,6})\\.");
  private static final int FIRST_WITH_NOOPENER = 131;

  private WindowIsolation() {}

  public static Map<String, String> headers(@Nullable String userAgent) {
    Matcher chromium = CHROMIUM.matcher(Strings.nullToEmpty(userAgent));
    return chromium.find() && Integer.parseInt(chromium.group(1)) >= FIRST_WITH_NOOPENER
        ? Map.of(OPENER_POLICY, "noopener-allow-popups")
        : Map.of(OPENER_POLICY, "same-origin", "Cross-Origin-Embedder-Policy", "require-corp");
  }
}
