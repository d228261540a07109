package dev.gatehouse.idp;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExpiryCleanupTest {
  private Instant now = Instant.parse("2026-03-04T12:00:00Z");
  private int runs;

  @Test
  void itRunsOnceAMinuteAlsoAfterTheClockIsSetBack() {
    ExpiryCleanup cleanup = new ExpiryCleanup(() -> now, List.of(() -> runs++));
    List<Integer> seen = new ArrayList<>();

    for (int seconds : List.of(0, 59, 1, -3600)) {
      now = now.plusSeconds(seconds);
      cleanup.runIfDue();
      seen.add(runs);
    }

    assertThat(seen).containsExactly(1, 1, 2, 3);
  }
}
