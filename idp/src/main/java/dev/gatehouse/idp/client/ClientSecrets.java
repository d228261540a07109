package dev.gatehouse.idp.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import dev.gatehouse.config.PasswordHash;
import dev.gatehouse.config.Secrets;
import dev.gatehouse.idp.password.Passwords;
import org.jspecify.annotations.Nullable;
import org.springframework.security.crypto.password.PasswordEncoder;

/**
 * Checks clients' secrets. A right one is remembered, so that a busy client pays for one slow hash
 * only.
 */
public final class ClientSecrets implements PasswordEncoder {
  private static final String FAST = "{sha256}";

  /**
   * Not the one that checks people's passwords, so that guessing at a client's secret holds nobody
   * up.
   */
  private final Passwords passwords = new Passwords(8);

  private final HashFunction digests = Hashing.hmacSha256(Secrets.token().getBytes(UTF_8));
  private final Cache<String, String> digestsByHash =
      Caffeine.newBuilder().maximumSize(10_000).build();

  /** 256 random bits need no slow hash. */
  static PasswordHash hashOfRandom(String secret) {
    return new PasswordHash(FAST + Secrets.digest(secret));
  }

  @Override
  public String encode(@Nullable CharSequence secret) {
    return Passwords.hash(String.valueOf(secret));
  }

  @Override
  public boolean matches(@Nullable CharSequence secret, @Nullable String stored) {
    if (secret == null || stored == null) {
      return false;
    }
    if (stored.startsWith(FAST)) {
      return Secrets.same(stored, hashOfRandom(secret.toString()).value());
    }
    String digest = digests.hashString(secret, UTF_8).toString();
    if (Secrets.same(digest, digestsByHash.getIfPresent(stored))) {
      return true;
    }
    boolean right = passwords.matches(secret.toString(), new PasswordHash(stored));
    if (right) {
      digestsByHash.put(stored, digest);
    }
    return right;
  }
}
