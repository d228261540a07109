package dev.gatehouse.idp.saml.wire;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;

/**
 * A message or metadata is not accepted. The text is for an admin's log: to its sender it could
 * tell too much.
 */
public final class SamlRefusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public SamlRefusal(String cause) {
    super(
        Ascii.truncate(CharMatcher.javaIsoControl().replaceFrom(cause, ' '), 600, "..."),
        null,
        false,
        false);
  }

  public static void unless(boolean fine, String cause) {
    if (!fine) {
      throw new SamlRefusal(cause);
    }
  }
}
