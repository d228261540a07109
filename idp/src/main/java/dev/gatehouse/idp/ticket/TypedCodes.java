package dev.gatehouse.idp.ticket;

import com.google.common.base.Splitter;
import java.security.SecureRandom;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * Random codes for people to type. Without vowels they spell nothing, and no letter looks like a
 * digit.
 */
public final class TypedCodes {
  private static final String ALPHABET = "BCDFGHJKLMNPQRSTVWXZ";
  private static final SecureRandom RANDOM = new SecureRandom();

  private TypedCodes() {}

  /** Groups of four, like {@code WDJB-MJHT}. Each holds 17 bits. */
  public static String random(int groups) {
    return grouped(
        RANDOM
            .ints(4L * groups, 0, ALPHABET.length())
            .mapToObj(index -> ALPHABET.substring(index, index + 1))
            .collect(Collectors.joining()));
  }

  public static String digits(int count) {
    return RANDOM.ints(count, 0, 10).mapToObj(Integer::toString).collect(Collectors.joining());
  }

  /** What was typed, without spaces and dashes, in capitals. */
  public static String bare(String typed) {
    return typed.replaceAll("[\\s\\h\\p{Pd}]", "").toUpperCase(Locale.ROOT);
  }

  public static String grouped(String bare) {
    return String.join("-", Splitter.fixedLength(4).split(bare));
  }
}
