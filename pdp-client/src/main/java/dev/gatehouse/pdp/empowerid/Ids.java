package dev.gatehouse.pdp.empowerid;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import com.google.common.primitives.Longs;
import dev.gatehouse.config.keys.Secrets;

/** Ids come as numbers or as text, and the same id can come both ways. */
final class Ids {
  private static final HashFunction KEYED = Hashing.hmacSha256(Secrets.token().getBytes(UTF_8));

  private Ids() {}

  static String canonical(String id) {
    return id.endsWith(".0") && Longs.tryParse(id.substring(0, id.length() - 2)) != null
        ? id.substring(0, id.length() - 2)
        : id;
  }

  /**
   * Eight bytes for any id: a number stands for itself, and other text for a negative digest under
   * a key that nobody knows.
   */
  static long compact(String id) {
    String text = canonical(id);
    Long number = Longs.tryParse(text);
    return number != null && number >= 0 && number.toString().equals(text)
        ? number
        : KEYED.hashUnencodedChars(text).asLong() | Long.MIN_VALUE;
  }
}
