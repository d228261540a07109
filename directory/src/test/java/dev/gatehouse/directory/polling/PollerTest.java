package dev.gatehouse.directory.polling;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class PollerTest {
  private static final Duration BRIEFLY = Duration.ofMillis(1);

  @Test
  void workThatThrowsIsReportedAndTriedAgain() throws Exception {
    BlockingQueue<Throwable> failures = new LinkedBlockingQueue<>();
    try (Poller poller = new Poller("test", 1)) {
      poller.repeat(
          Duration.ZERO,
          BRIEFLY,
          () -> {
            throw new OutOfMemoryError("full");
          },
          failures::add);
      assertThat(failures.poll(30, TimeUnit.SECONDS)).hasMessage("full");
      assertThat(failures.poll(30, TimeUnit.SECONDS)).hasMessage("full");
    }
  }

  @Test
  void anInterruptEndsWorkThatWaitsAndNoMoreIsTaken() throws Exception {
    CountDownLatch started = new CountDownLatch(1);
    List<String> seen = new CopyOnWriteArrayList<>();
    try (Poller poller = new Poller("test", 1)) {
      poller.once(
          () -> {
            started.countDown();
            try {
              new CountDownLatch(1).await();
            } catch (InterruptedException e) {
              seen.add("interrupted");
            }
          });
      assertThat(started.await(30, TimeUnit.SECONDS)).isTrue();
      poller.interrupt();
      poller.once(() -> seen.add("late"));
      assertThat(poller.awaitEnd()).isTrue();
    }
    assertThat(seen).containsExactly("interrupted");
  }
}
