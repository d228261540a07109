package dev.gatehouse.idp.password;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.primitives.Ints;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.gatehouse.config.keys.PasswordHash;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.springframework.security.crypto.argon2.Argon2PasswordEncoder;
import org.springframework.security.crypto.bcrypt.BCryptPasswordEncoder;
import org.springframework.security.crypto.password.PasswordEncoder;

/** Makes and checks hashes. Only a few run at once, so that they cannot starve proxied requests. */
public final class Passwords {

  private static final int MAX_WAIT_SECONDS = 10;
  private static final int BCRYPT_MAX_BYTES = 72;

  /** Argon2id with 19 MiB and two passes, as OWASP advises. */
  private static final PasswordEncoder ARGON2 = new Argon2PasswordEncoder(16, 32, 1, 19 * 1024, 2);

  private static final PasswordEncoder BCRYPT = new BCryptPasswordEncoder();

  /** Too many checks are waiting already. */
  public static final class Busy extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Busy() {
      super(null, null, false, false);
    }
  }

  /** One for the whole process, since the cores are. */
  private static final Semaphore RUNNING =
      new Semaphore(
          Ints.constrainToRange(Runtime.getRuntime().availableProcessors() / 2, 1, 4), true);

  private final Semaphore admitted;

  /** {@code mostAtOnce} bounds the threads that wait here or hash. */
  public Passwords(int mostAtOnce) {
    this.admitted = new Semaphore(mostAtOnce);
  }

  public static String hash(CharSequence password) {
    return "{argon2}" + ARGON2.encode(password);
  }

  /** Throws {@link Busy} rather than queue without bound. */
  public boolean matches(String password, PasswordHash hash) {
    String bare = hash.value().substring(hash.value().indexOf('}') + 1);
    return inTurn(
        () ->
            hash.value().startsWith("{argon2}")
                ? ARGON2.matches(password, bare)
                // bcrypt ignores what follows its 72 bytes, and would accept any ending.
                : BCRYPT.matches(password, bare)
                    && password.getBytes(UTF_8).length <= BCRYPT_MAX_BYTES);
  }

  /** Throws {@link Busy} rather than queue without bound. */
  public PasswordHash newHash(String password) {
    return new PasswordHash(inTurn(() -> hash(password)));
  }

  private <T> T inTurn(Supplier<T> work) {
    if (!admitted.tryAcquire()) {
      throw new Busy();
    }
    try {
      if (!Uninterruptibles.tryAcquireUninterruptibly(
          RUNNING, Duration.ofSeconds(MAX_WAIT_SECONDS))) {
        throw new Busy();
      }
      try {
        return work.get();
      } finally {
        RUNNING.release();
      }
    } finally {
      admitted.release();
    }
  }
}
