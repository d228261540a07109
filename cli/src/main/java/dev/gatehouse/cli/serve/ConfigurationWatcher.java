package dev.gatehouse.cli.serve;

import dev.gatehouse.cli.options.ConfigurationSource;
import dev.gatehouse.directory.polling.Poller;
import dev.gatehouse.gateway.observe.Metrics;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a server's {@link Reloader} in the background, and shows how it fares in the metrics. */
final class ConfigurationWatcher implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ConfigurationWatcher.class);
  private static final Duration POLL = Duration.ofMillis(250);

  private final Reloader reloader;
  private final Poller poller = new Poller("gatehouse-reload", 1);
  private final AtomicBoolean asked = new AtomicBoolean();

  ConfigurationWatcher(ConfigurationSource file, Server server) {
    this.reloader = new Reloader(file, server::reload, server::reloadFailed);
    Metrics metrics = server.metrics();
    metrics.counter("gatehouse.reloads", reloader::applied, "result", "applied");
    metrics.counter("gatehouse.reloads", reloader::failed, "result", "failed");
    metrics.gauge("gatehouse.config.broken", () -> reloader.isBroken() ? 1 : 0);
    metrics.gauge("gatehouse.config.restart.needed", () -> reloader.needsRestart() ? 1 : 0);
    poller.repeat(
        POLL,
        POLL,
        reloader::poll,
        e -> LOG.error("the configuration's files could not be looked at; this is tried again", e));
  }

  /** Reloads at once, whether or not anything has changed. */
  void reloadNow() {
    if (asked.compareAndSet(false, true)) {
      poller.once(
          () -> {
            asked.set(false);
            reloader.reloadNow();
          });
    }
  }

  @Override
  public void close() {
    poller.interrupt();
  }
}
