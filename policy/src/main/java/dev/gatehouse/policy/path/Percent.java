package dev.gatehouse.policy.path;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.HexFormat;

/** Percent-coding. "Octets" are strings with one char for each byte, as HTTP decoders give them. */
public final class Percent {
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  private Percent() {}

  /** Decodes octets to text, refusing broken escapes and anything that is not UTF-8. */
  public static String decode(String octets) throws BadTargetException {
    if (octets.indexOf('%') < 0 && LetterCase.isAscii(octets)) {
      return octets;
    }
    ByteBuffer bytes = ByteBuffer.allocate(octets.length());
    int at = 0;
    while (at < octets.length()) {
      if (isEscape(octets, at)) {
        bytes.put((byte) HexFormat.fromHexDigits(octets, at + 1, at + 3));
        at += 3;
      } else if (octets.charAt(at) == '%') {
        throw new BadTargetException("has a % that two hexadecimal digits do not follow");
      } else if (octets.charAt(at) > 0xff) {
        throw new BadTargetException("is not valid UTF-8");
      } else {
        bytes.put((byte) octets.charAt(at++));
      }
    }
    try {
      return UTF_8.newDecoder().decode(bytes.flip()).toString();
    } catch (CharacterCodingException e) {
      throw new BadTargetException("is not valid UTF-8");
    }
  }

  /**
   * Undoes each well-formed escape as one char and leaves the rest, as a careless backend would.
   */
  static String decodeLoosely(String text) {
    StringBuilder decoded = new StringBuilder(text.length());
    int at = 0;
    while (at < text.length()) {
      if (isEscape(text, at)) {
        decoded.append((char) HexFormat.fromHexDigits(text, at + 1, at + 3));
        at += 3;
      } else {
        decoded.append(text.charAt(at++));
      }
    }
    return decoded.toString();
  }

  /**
   * Escapes the UTF-8 bytes of {@code text} that are not printable ASCII or are in {@code also}.
   */
  public static String encode(String text, String also) {
    return encodeOctets(
        LetterCase.isAscii(text) ? text : new String(text.getBytes(UTF_8), ISO_8859_1), also);
  }

  /** Escapes the octets that are not printable ASCII or are in {@code also}. */
  public static String encodeOctets(String octets, String also) {
    int plain = 0;
    while (plain < octets.length() && !needsEscape(octets.charAt(plain), also)) {
      plain++;
    }
    if (plain == octets.length()) {
      return octets;
    }
    StringBuilder encoded = new StringBuilder(octets.length() + 8).append(octets, 0, plain);
    for (int i = plain; i < octets.length(); i++) {
      char c = octets.charAt(i);
      if (needsEscape(c, also)) {
        encoded.append('%').append(HEX.toHexDigits((byte) c));
      } else {
        encoded.append(c);
      }
    }
    return encoded.toString();
  }

  private static boolean needsEscape(char c, String also) {
    return c < 0x20 || c > 0x7e || also.indexOf(c) >= 0;
  }

  private static boolean isEscape(String text, int at) {
    return text.charAt(at) == '%'
        && at + 2 < text.length()
        && HexFormat.isHexDigit(text.charAt(at + 1))
        && HexFormat.isHexDigit(text.charAt(at + 2));
  }
}
