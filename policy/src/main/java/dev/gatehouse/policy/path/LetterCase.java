package dev.gatehouse.policy.path;

import java.util.Locale;

/** The one definition of "ignoring letter case". */
public final class LetterCase {
  private LetterCase() {}

  /**
   * Maps all spellings that differ only in case to one. Going through upper case first also catches
   * letters such as the long s, which a backend that upper-cases would read as plain ASCII.
   */
  public static String fold(String text) {
    if (isAscii(text)) {
      return text.toLowerCase(Locale.ROOT);
    }
    StringBuilder folded = new StringBuilder(text.length());
    text.codePoints().forEach(c -> folded.appendCodePoint(fold(c)));
    return folded.toString();
  }

  public static int fold(int codePoint) {
    return Character.toLowerCase(Character.toUpperCase(codePoint));
  }

  public static boolean isAscii(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > 0x7f) {
        return false;
      }
    }
    return true;
  }
}
