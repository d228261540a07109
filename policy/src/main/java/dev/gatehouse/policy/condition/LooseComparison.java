package dev.gatehouse.policy.condition;

import com.google.common.base.CharMatcher;
import dev.gatehouse.policy.path.LetterCase;
import java.text.Normalizer;

/** Compares values that different systems have spelt in their own ways. */
public final class LooseComparison {
  private LooseComparison() {}

  /**
   * Whether two values are equal but for letter case, spaces and leading zeros. An empty one equals
   * none.
   */
  public static boolean same(String one, String other) {
    String key = key(one);
    return !key.isEmpty() && key.equals(key(other));
  }

  public static String key(String text) {
    return withoutZeros(
        LetterCase.fold(
            Normalizer.normalize(
                CharMatcher.whitespace().trimAndCollapseFrom(text, ' '), Normalizer.Form.NFC)));
  }

  /**
   * Spreadsheets drop the zeros at the start of a number, and some tools add ".0", so those cannot
   * tell ids apart.
   */
  public static String withoutZeros(String written) {
    String text =
        written.endsWith(".0") && written.matches("\\d+\\.0")
            ? written.substring(0, written.length() - 2)
            : written;
    if (!text.startsWith("0") || !CharMatcher.inRange('0', '9').matchesAllOf(text)) {
      return text;
    }
    String rest = CharMatcher.is('0').trimLeadingFrom(text);
    return rest.isEmpty() ? "0" : rest;
  }
}
