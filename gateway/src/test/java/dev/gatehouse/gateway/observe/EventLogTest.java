package dev.gatehouse.gateway.observe;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonValue;
import com.google.common.util.concurrent.Uninterruptibles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EventLogTest {
  /** Holds up the thread that writes it. */
  public record Slow(CountDownLatch reached, CountDownLatch resume) {
    @JsonValue
    String text() {
      reached.countDown();
      Uninterruptibles.awaitUninterruptibly(resume);
      return "slow";
    }
  }

  @Test
  void whileTheWriterIsStuckTheExcessIsDroppedAndCounted(@TempDir Path directory) throws Exception {
    Path file = directory.resolve("audit.jsonl");
    Slow slow = new Slow(new CountDownLatch(1), new CountDownLatch(1));
    try (EventLog log = new EventLog(InstantSource.system())) {
      log.write(file, new HashMap<>(Map.of("event", slow)));
      slow.reached().await();
      for (int i = 0; i < 16_384 + 7; i++) {
        log.write(file, new HashMap<>());
      }
      slow.resume().countDown();

      assertThat(log.lost()).isEqualTo(7);
    }
    assertThat(Files.readAllLines(file)).hasSize(1 + 16_384);
  }
}
