package dev.gatehouse.idp.password;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.keys.PasswordHash;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.springframework.security.crypto.bcrypt.BCryptPasswordEncoder;

class PasswordsTest {
  private final Passwords passwords = new Passwords(8);

  @Test
  void aNewHashIsOneThatTheConfigurationAccepts() throws Exception {
    PasswordHash hash = PasswordHash.parse(Passwords.hash("pässword"));
    assertThat(passwords.matches("pässword", hash)).isTrue();
    assertThat(passwords.matches("password", hash)).isFalse();
  }

  @Test
  void bcryptFromHtpasswdWorksAndDoesNotIgnoreALongEnding() throws Exception {
    String password = "x".repeat(72);
    PasswordHash hash =
        PasswordHash.parse(
            new BCryptPasswordEncoder(BCryptPasswordEncoder.BCryptVersion.$2Y, 4).encode(password));
    assertThat(passwords.matches(password, hash)).isTrue();
    assertThat(passwords.matches(password + "y", hash)).isFalse();
  }

  @Test
  void aFloodOfChecksIsTurnedAwayInsteadOfQueued() throws Exception {
    PasswordHash hash = PasswordHash.parse(Passwords.hash("a"));
    Callable<Boolean> turnedAway =
        () -> {
          try {
            return !passwords.matches("a", hash);
          } catch (Passwords.Busy busy) {
            return true;
          }
        };
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      assertThat(threads.invokeAll(Collections.nCopies(80, turnedAway)))
          .extracting(Future::get)
          .contains(true, false);
    } finally {
      threads.shutdown();
    }
  }
}
