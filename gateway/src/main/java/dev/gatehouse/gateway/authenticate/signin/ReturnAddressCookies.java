package dev.gatehouse.gateway.authenticate.signin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.hash.Hashing;
import dev.gatehouse.gateway.exchange.Cookies;
import dev.gatehouse.gateway.exchange.Exchange;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Return addresses too long for a provider's {@code state}. They wait in cookies, of which there
 * are only so many.
 */
final class ReturnAddressCookies {
  private static final String PREFIX = "return";
  private static final int CHUNK = 3_500;
  private static final int MAX_CHUNKS = 7;

  private ReturnAddressCookies() {}

  /**
   * Returns the digest by which a state finds its address again, or the empty string if it cannot
   * be kept.
   */
  static String store(Exchange exchange, String address, Duration life) {
    String encoded =
        Base64.getUrlEncoder().withoutPadding().encodeToString(address.getBytes(UTF_8));
    String digest = digest(encoded);
    List<String> chunks = Splitter.fixedLength(CHUNK).splitToList(encoded);
    if (chunks.size() > MAX_CHUNKS) {
      return "";
    }
    List<String> others =
        Cookies.purposes(exchange, PREFIX).stream()
            .filter(purpose -> !purpose.startsWith(prefix(digest)))
            .toList();
    if (others.size() + chunks.size() > MAX_CHUNKS) {
      others.forEach(purpose -> Cookies.clear(exchange, purpose));
    }
    for (int i = 0; i < chunks.size(); i++) {
      Cookies.set(exchange, prefix(digest) + i, chunks.get(i), life);
    }
    return digest;
  }

  /** Gives the address back, and clears its cookies. */
  static Optional<String> take(Exchange exchange, String digest) {
    List<String> purposes =
        digest.matches("[0-9a-f]{64}") ? Cookies.purposes(exchange, prefix(digest)) : List.of();
    String encoded =
        purposes.stream()
            .map(purpose -> Cookies.get(exchange, purpose))
            .collect(Collectors.joining());
    purposes.forEach(purpose -> Cookies.clear(exchange, purpose));
    return digest(encoded).equals(digest)
        ? Optional.of(new String(Base64.getUrlDecoder().decode(encoded), UTF_8))
        : Optional.empty();
  }

  private static String digest(String encoded) {
    return Hashing.sha256().hashString(encoded, UTF_8).toString();
  }

  private static String prefix(String digest) {
    return PREFIX + digest.substring(0, 8);
  }
}
