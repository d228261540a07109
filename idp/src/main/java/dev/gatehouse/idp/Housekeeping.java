package dev.gatehouse.idp;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.gatehouse.config.Settings;
import dev.gatehouse.directory.store.Store;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.transaction.TransactionException;

/**
 * The provider's background work. It is how a server hears of what a command or another node has
 * done.
 */
final class Housekeeping implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Housekeeping.class);
  private static final Duration POLL = Duration.ofMillis(400);

  private final Supplier<Settings> settings;
  private final ScheduledExecutorService threads =
      Executors.newScheduledThreadPool(
          3, new ThreadFactoryBuilder().setNameFormat("gatehouse-idp-%d").setDaemon(true).build());

  /** The tasks that the store has last failed. On a full disk, those that only read go on. */
  private final Set<Runnable> failing = ConcurrentHashMap.newKeySet();

  /** Starts to repeat each of the tasks. */
  Housekeeping(Supplier<Settings> settings, List<Runnable> tasks) {
    this.settings = settings;
    tasks.forEach(this::repeat);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task catches what would end it.
  private void repeat(Runnable work) {
    threads.scheduleWithFixedDelay(
        () -> {
          try {
            work.run();
            if (failing.remove(work) && failing.isEmpty()) {
              LOG.info("the store can be used again");
            }
          } catch (DataAccessException | TransactionException e) {
            if (failing.add(work) && failing.size() == 1 && !threads.isShutdown()) {
              LOG.warn("{}", Store.failure(settings.get(), e).getMessage());
            }
          } catch (RuntimeException | Error e) {
            LOG.error("the provider's background work failed", e);
          }
        },
        POLL.toMillis(),
        POLL.toMillis(),
        TimeUnit.MILLISECONDS);
  }

  @Override
  public void close() {
    threads.shutdown();
    if (!Uninterruptibles.awaitTerminationUninterruptibly(threads, Duration.ofSeconds(2))) {
      threads.shutdownNow();
    }
  }
}
