package dev.gatehouse.idp.password;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class PasswordThrottleTest {
  private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");
  private final PasswordThrottle throttle = new PasswordThrottle(2, Duration.ofHours(1));

  @Test
  void theWaitDoublesUpToAQuarterOfAnHour() {
    throttle.attempt("a", START);
    throttle.attempt("a", START);
    Instant now = START;
    for (int seconds : List.of(30, 60, 120, 240, 480, 900, 900)) {
      assertThat(throttle.attempt("a", now)).hasSeconds(seconds);
      now = now.plusSeconds(seconds);
      assertThat(throttle.attempt("a", now)).isZero();
    }
    assertThat(throttle.attempt("b", now)).isZero();
  }

  @Test
  void oldAttemptsAreForgottenAndRefundedOnesNeverCount() {
    throttle.attempt("a", START);
    throttle.attempt("a", START);
    Instant later = START.plus(Duration.ofHours(2));
    assertThat(throttle.attempt("a", later)).isZero();
    throttle.refund("a");
    assertThat(throttle.attempt("a", later)).isZero();
    assertThat(throttle.attempt("a", later)).isZero();
    assertThat(throttle.attempt("a", later)).isPositive();
  }
}
