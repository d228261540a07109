package dev.gatehouse.directory.sync;

import com.google.common.base.CharMatcher;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.directory.DirectorySettings;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.directory.polling.Poller;
import dev.gatehouse.directory.store.Json;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.directory.sync.report.SourceStates;
import dev.gatehouse.directory.sync.report.SyncReport;
import java.time.Duration;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Runs each source when it is due, and keeps the copy of the people fresh. It asks for the settings
 * each time.
 */
public final class SyncSchedule implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SyncSchedule.class);
  private static final Duration POLL = Duration.ofMillis(400);

  private final Supplier<Settings> settings;
  private final Sync sync;
  private final SourceStates states;
  private final InstantSource clock;
  private final Poller poller = new Poller("gatehouse-sync-%d", 2);
  private final Map<String, String> lastSaid = new ConcurrentHashMap<>();
  private final Map<String, Boolean> failing = new ConcurrentHashMap<>();
  private @Nullable DirectorySettings followed;
  private volatile Map<String, Integer> counts = Map.of();
  private List<String> countedReports = List.of();

  public SyncSchedule(
      Supplier<Settings> settings, Store store, StoredPeople people, InstantSource clock) {
    this.settings = settings;
    this.sync = new Sync(store, clock);
    this.states = new SourceStates(store);
    this.clock = clock;
    repeat("people", people::refresh);
    repeat("counts", this::count);
    repeat("runs", this::runDue);
  }

  private void repeat(String name, Runnable work) {
    poller.repeat(
        Duration.ZERO,
        POLL,
        () -> {
          work.run();
          lastSaid.remove(" " + name);
        },
        failure -> warn(name, failure));
  }

  private void warn(String name, Throwable thrown) {
    String why =
        thrown instanceof RuntimeException failure && Store.isFailure(failure)
            ? Store.failure(settings.get(), failure).getMessage()
            : thrown.toString();
    if (!poller.isStopped() && isNews(" " + name, String.valueOf(why))) {
      LOG.warn("the directory is not being kept up to date: {}", why);
    }
  }

  private boolean isNews(String about, String text) {
    return !text.equals(lastSaid.put(about, text));
  }

  /** After a start or a reload, all are due. */
  @SuppressWarnings("ReferenceEquality")
  private void runDue() {
    Settings current = settings.get();
    boolean all = current.directory() != followed;
    followed = current.directory();
    failing.keySet().removeIf(name -> current.directory().source(name).isEmpty());
    for (Source source : current.directory().sources()) {
      if (states.claim(source.name(), all ? Duration.ZERO : source.every(), clock.instant())) {
        failing.putIfAbsent(source.name(), false);
        try {
          say(
              sync.run(
                      current,
                      List.of(source),
                      new Sync.Options(false, false, step -> LOG.info("{}", step)))
                  .get(0));
        } catch (RuntimeException | Error e) {
          failing.put(source.name(), true);
          throw e;
        }
      }
    }
  }

  private void say(SyncReport report) {
    failing.put(report.source(), !report.cause().isEmpty());
    String line = CharMatcher.javaIsoControl().replaceFrom(report.summary(), '?');
    if (!report.outcome().equals("unchanged") && isNews(report.source(), line)) {
      LOG.atLevel(report.needsAttention() ? Level.WARN : Level.INFO).log("{}", line);
    }
  }

  /** From the store, as another node or a command may have made the run. */
  private void count() {
    List<String> reports =
        settings.get().directory().sources().stream()
            .flatMap(source -> states.lastReportText(source.name()).stream())
            .toList();
    if (!reports.equals(countedReports)) {
      Map<String, Integer> sums = new HashMap<>();
      reports.forEach(
          json ->
              Json.read(json, SyncReport.class)
                  .counts()
                  .forEach((what, number) -> sums.merge(what, number, Integer::sum)));
      counts = sums;
      countedReports = reports;
    }
  }

  /** One of the {@link SyncReport#counts}, over the last run of each source. */
  public long counted(String what) {
    return counts.getOrDefault(what, 0);
  }

  /** The sources whose last run on this node failed, stopped, or could not send its changes. */
  public long failing() {
    return failing.values().stream().filter(Boolean::booleanValue).count();
  }

  @Override
  public void close() {
    poller.interrupt();
    if (!poller.awaitEnd()) {
      LOG.info("a source's run is cut short, and so changes nothing");
    }
  }
}
