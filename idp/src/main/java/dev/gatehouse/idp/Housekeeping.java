package dev.gatehouse.idp;

import dev.gatehouse.config.Settings;
import dev.gatehouse.directory.polling.Poller;
import dev.gatehouse.directory.store.Store;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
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
  private final Poller poller = new Poller("gatehouse-idp-%d", 3);

  /** The tasks that the store has last failed. On a full disk, those that only read go on. */
  private final Set<Runnable> failing = ConcurrentHashMap.newKeySet();

  /** Starts to repeat each of the tasks. */
  Housekeeping(Supplier<Settings> settings, List<Runnable> tasks) {
    this.settings = settings;
    tasks.forEach(
        task ->
            poller.repeat(
                POLL,
                POLL,
                () -> run(task),
                failure -> LOG.error("the provider's background work failed", failure)));
  }

  private void run(Runnable task) {
    try {
      task.run();
      if (failing.remove(task) && failing.isEmpty()) {
        LOG.info("the store can be used again");
      }
    } catch (DataAccessException | TransactionException e) {
      if (failing.add(task) && failing.size() == 1 && !poller.isStopped()) {
        LOG.warn("{}", Store.failure(settings.get(), e).getMessage());
      }
    }
  }

  @Override
  public void close() {
    poller.close();
  }
}
