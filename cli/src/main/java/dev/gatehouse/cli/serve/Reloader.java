package dev.gatehouse.cli.serve;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.gatehouse.cli.options.ConfigurationSource;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.config.problems.StartupException;
import dev.gatehouse.gateway.observe.Metrics;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reloads the configuration when its files have changed and come to rest, or when asked. */
final class Reloader implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Reloader.class);
  private static final Duration POLL = Duration.ofMillis(250);
  private static final int POLLS_AT_REST = 2;

  private final ConfigurationSource file;
  private final Server server;
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder().setNameFormat("gatehouse-reload").setDaemon(true).build());
  private final AtomicBoolean asked = new AtomicBoolean();
  private final LongAdder applied = new LongAdder();
  private final LongAdder failed = new LongAdder();
  private volatile boolean lastFailed;
  private volatile boolean restartNeeded;
  private Object lastSeen;
  private int pollsAtRest;

  @SuppressWarnings("FutureReturnValueIgnored")
  Reloader(ConfigurationSource file, Server server) {
    this.file = file;
    this.server = server;
    this.lastSeen = file.asLoaded();
    Metrics metrics = server.metrics();
    metrics.counter("gatehouse.reloads", applied::sum, "result", "applied");
    metrics.counter("gatehouse.reloads", failed::sum, "result", "failed");
    metrics.gauge("gatehouse.config.broken", () -> lastFailed ? 1 : 0);
    metrics.gauge("gatehouse.config.restart.needed", () -> restartNeeded ? 1 : 0);
    thread.scheduleWithFixedDelay(
        this::poll, POLL.toMillis(), POLL.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** Reloads at once, whether or not anything has changed. */
  void reloadNow() {
    if (asked.compareAndSet(false, true) && !thread.isShutdown()) {
      thread.execute(
          () -> {
            asked.set(false);
            reload(false);
          });
    }
  }

  /** Whatever is thrown here would end the watching, and say nothing. */
  private void poll() {
    try {
      look();
    } catch (RuntimeException | Error e) {
      LOG.error("the configuration's files could not be looked at; this is tried again", e);
    }
  }

  private void look() {
    Object state = file.state();
    pollsAtRest = state.equals(lastSeen) ? Math.min(POLLS_AT_REST, pollsAtRest + 1) : 0;
    lastSeen = state;
    if (pollsAtRest == POLLS_AT_REST && !state.equals(file.asLoaded())) {
      reload(true);
    }
  }

  private void reload(boolean wary) {
    try {
      Settings settings = file.load(wary);
      if (!file.state().equals(file.asLoaded())) {
        // A file changed while it was being read. The next poll tries again.
        return;
      }
      List<String> waiting = server.reload(settings);
      file.accepted();
      settings.warnings().forEach(warning -> LOG.warn("{}", warning));
      waiting.forEach(
          key ->
              LOG.warn(
                  "{} has changed, which needs a restart; until then it keeps its old value", key));
      restartNeeded = !waiting.isEmpty();
      lastFailed = false;
      applied.increment();
      LOG.info("reloaded the configuration");
    } catch (InvalidConfigurationException e) {
      fail(e.problems());
    } catch (OutOfMemoryError e) {
      fail(
          List.of(
              "Java's heap is too small to load it beside the running one; raise -Xmx, or the container's memory"));
    } catch (RuntimeException | Error e) {
      fail(List.of(e instanceof StartupException ? String.valueOf(e.getMessage()) : e.toString()));
    }
  }

  private void fail(List<?> causes) {
    LOG.warn("the configuration was not reloaded, and the running one stays in place:");
    causes.forEach(cause -> LOG.warn("{}", cause));
    server.reloadFailed(causes.stream().map(Object::toString).toList());
    lastFailed = true;
    failed.increment();
  }

  @Override
  public void close() {
    thread.shutdownNow();
  }
}
