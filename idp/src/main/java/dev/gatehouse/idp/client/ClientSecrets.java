package dev.gatehouse.idp.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import dev.gatehouse.config.keys.PasswordHash;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.idp.core.OAuthErrors;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.password.PasswordThrottle;
import dev.gatehouse.idp.password.Passwords;
import dev.gatehouse.policy.decision.Verdict;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.security.crypto.password.PasswordEncoder;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;

/**
 * Checks clients' secrets. A right one is remembered, so that a busy client pays for one slow hash
 * only.
 */
public final class ClientSecrets implements PasswordEncoder {
  private static final String FAST = "{sha256}";

  /** Not the one that checks people's passwords, so that guesses cannot fill its queue. */
  private final Passwords passwords = new Passwords(8);

  private final HashFunction digests = Hashing.hmacSha256(Secrets.token().getBytes(UTF_8));
  private final Cache<String, String> digestsByHash =
      Caffeine.newBuilder().maximumSize(10_000).build();

  /** Only wrong secrets count, as a client can have many right ones under way at once. */
  private final PasswordThrottle guesses = new PasswordThrottle(20, Duration.ofMinutes(5));

  /** 256 random bits need no slow hash. */
  static PasswordHash hashOfRandom(String secret) {
    return new PasswordHash(FAST + Secrets.digest(secret));
  }

  /**
   * The library hands back only this, so it also says whose secret it is. A hash has no line break.
   */
  static String stored(String clientId, PasswordHash hash) {
    return clientId + "\n" + hash.value();
  }

  @Override
  public String encode(@Nullable CharSequence secret) {
    return Passwords.hash(String.valueOf(secret));
  }

  @Override
  public boolean matches(@Nullable CharSequence secret, @Nullable String idAndHash) {
    if (secret == null || idAndHash == null) {
      return false;
    }
    String clientId = idAndHash.substring(0, idAndHash.lastIndexOf('\n'));
    String stored = idAndHash.substring(clientId.length() + 1);
    if (stored.startsWith(FAST)) {
      return Secrets.same(stored, hashOfRandom(secret.toString()).value());
    }
    PageExchange exchange =
        PageExchange.of(
            ((ServletRequestAttributes) RequestContextHolder.currentRequestAttributes())
                .getRequest());
    String guesser = exchange.network() + " " + clientId;
    // Before the look at what is remembered, which would otherwise answer guesses at no cost.
    Duration wait = guesses.waitFor(guesser, exchange.context().now());
    if (!wait.isZero()) {
      exchange
          .context()
          .audit(exchange.request(), "token", "", clientId, Verdict.DENY, "throttled");
      throw OAuthErrors.of("invalid_client", exchange.tooManyAttempts(wait));
    }
    String digest = digests.hashString(secret, UTF_8).toString();
    if (Secrets.same(digest, digestsByHash.getIfPresent(stored))) {
      return true;
    }
    boolean right = passwords.matches(secret.toString(), new PasswordHash(stored));
    if (right) {
      digestsByHash.put(stored, digest);
    } else {
      guesses.attempt(guesser, exchange.context().now());
      exchange
          .context()
          .audit(exchange.request(), "token", "", clientId, Verdict.DENY, "wrong_client_secret");
    }
    return right;
  }
}
