package dev.gatehouse.config.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.hash.Hashing;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** Makes and compares unguessable tokens. */
public final class Secrets {
  private static final SecureRandom RANDOM = new SecureRandom();

  private static final CharMatcher TOKEN_CHARACTERS =
      CharMatcher.inRange('a', 'z')
          .or(CharMatcher.inRange('A', 'Z'))
          .or(CharMatcher.anyOf("0123456789-_"))
          .precomputed();

  private Secrets() {}

  /** 256 random bits in 43 URL-safe characters. */
  public static String token() {
    byte[] bytes = new byte[32];
    RANDOM.nextBytes(bytes);
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }

  /** Compares in a time that does not depend on where the two differ. */
  public static boolean same(String expected, @Nullable String given) {
    return given != null && MessageDigest.isEqual(expected.getBytes(UTF_8), given.getBytes(UTF_8));
  }

  /** Whether {@code text} has the form of a {@link #token()}. */
  public static boolean isToken(@Nullable String text) {
    return text != null && text.length() == 43 && TOKEN_CHARACTERS.matchesAllOf(text);
  }

  /** The SHA-256 digest in 43 URL-safe characters. */
  public static String digest(String text) {
    return Base64.getUrlEncoder()
        .withoutPadding()
        .encodeToString(Hashing.sha256().hashString(text, UTF_8).asBytes());
  }
}
