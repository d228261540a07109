package dev.gatehouse.policy.facts;

import dev.gatehouse.policy.path.LetterCase;
import java.text.Normalizer;
import java.util.Locale;

/** The one definition of "the same login": RFC 8265's mapping for user names that ignore case. */
public final class Logins {
  private Logins() {}

  /**
   * Equal for all spellings of one login. Unlike a path's folding, it keeps apart letters that only
   * share a capital, such as the dotless and the dotted i.
   */
  public static String key(String login) {
    if (LetterCase.isAscii(login)) {
      return login.toLowerCase(Locale.ROOT);
    }
    StringBuilder mapped = new StringBuilder(login.length());
    login.codePoints().forEach(character -> mapped.append(ofUsualWidth(character)));
    return Normalizer.normalize(mapped.toString().toLowerCase(Locale.ROOT), Normalizer.Form.NFC);
  }

  public static boolean same(String one, String other) {
    return key(one).equals(key(other));
  }

  /** With each accent in one encoding. Rules name logins so: there, letter case counts. */
  public static String composed(String login) {
    return LetterCase.isAscii(login) ? login : Normalizer.normalize(login, Normalizer.Form.NFC);
  }

  private static String ofUsualWidth(int character) {
    String text = Character.toString(character);
    return character == 0x3000 || (character >= 0xff01 && character <= 0xffee)
        ? Normalizer.normalize(text, Normalizer.Form.NFKC)
        : text;
  }
}
