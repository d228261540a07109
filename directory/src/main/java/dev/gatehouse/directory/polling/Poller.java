package dev.gatehouse.directory.polling;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Repeats work on background threads. A failure is reported, and the work is tried again. */
public final class Poller implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private final ScheduledExecutorService threads;

  /** {@code threadName} may hold a {@code %d}, for the thread's number. */
  public Poller(String threadName, int threadCount) {
    this.threads =
        Executors.newScheduledThreadPool(
            threadCount,
            new ThreadFactoryBuilder().setNameFormat(threadName).setDaemon(true).build());
  }

  /**
   * Runs {@code work} after {@code first}, and then again each time that {@code pause} has passed.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The task catches what would end it.
  public void repeat(Duration first, Duration pause, Runnable work, Consumer<Throwable> onFailure) {
    threads.scheduleWithFixedDelay(
        () -> {
          try {
            work.run();
          } catch (RuntimeException | Error e) {
            onFailure.accept(e);
          }
        },
        first.toMillis(),
        pause.toMillis(),
        TimeUnit.MILLISECONDS);
  }

  /** Runs {@code work} once, as soon as a thread is free, unless this has been stopped. */
  public void once(Runnable work) {
    if (!isStopped()) {
      threads.execute(work);
    }
  }

  public boolean isStopped() {
    return threads.isShutdown();
  }

  /** Stops at once, and interrupts work that is under way. */
  public void interrupt() {
    threads.shutdownNow();
  }

  /** Once stopped, waits a little for work that is under way. False if some still is. */
  public boolean awaitEnd() {
    return Uninterruptibles.awaitTerminationUninterruptibly(threads, PATIENCE);
  }

  /** Stops, and interrupts only work that does not end soon. */
  @Override
  public void close() {
    threads.shutdown();
    if (!awaitEnd()) {
      interrupt();
    }
  }
}
