package dev.gatehouse.cli.serve;

import dev.gatehouse.cli.store.CommandAudit;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.directory.sync.SyncSchedule;
import dev.gatehouse.directory.sync.report.SourceStates;
import dev.gatehouse.directory.sync.report.SyncReport;
import dev.gatehouse.gateway.observe.EventLog;
import dev.gatehouse.idp.IdentityProvider;
import dev.gatehouse.policy.facts.DirectoryView;
import dev.gatehouse.policy.path.LetterCase;
import java.time.InstantSource;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The server's directory. With an external provider, it opens a store of its own once there are
 * sources.
 */
final class RunningDirectory implements DirectoryView, AutoCloseable {
  private record Open(Store store, StoredPeople people, boolean borrowed) {}

  private final Supplier<Settings> settings;
  private final InstantSource clock;
  private volatile @Nullable Open open;
  private volatile @Nullable SyncSchedule schedule;
  private final EventLog log;
  private @Nullable CommandAudit commandAudit;

  RunningDirectory(
      Supplier<Settings> settings,
      @Nullable IdentityProvider provider,
      EventLog log,
      InstantSource clock) {
    this.log = log;
    this.settings = settings;
    this.clock = clock;
    this.open = provider == null ? null : new Open(provider.store(), provider.stored(), true);
  }

  /**
   * Call before the settings are in force, so that no leaver slips in. Throws {@link
   * StartupException}.
   */
  synchronized void prepare(Settings next) {
    if (open == null && next.hasStore()) {
      Store store = Store.open(next);
      try {
        StoredPeople people = new StoredPeople(store);
        people.refresh();
        open = new Open(store, people, false);
      } catch (RuntimeException e) {
        store.close();
        throw Store.failure(next, e);
      }
    }
  }

  /** Call once they are in force. */
  synchronized void follow() {
    Open current = open;
    if (current != null && commandAudit == null) {
      commandAudit = new CommandAudit(current.store(), settings, log);
    }
    if (current != null && schedule == null && !settings.get().directory().sources().isEmpty()) {
      schedule = new SyncSchedule(settings, current.store(), current.people(), clock);
    }
  }

  long failingSources() {
    SyncSchedule current = schedule;
    return current == null ? 0 : current.failing();
  }

  long unreadSources() {
    return settings.get().directory().sources().stream()
        .filter(source -> !hasRead(source.name()))
        .count();
  }

  /** One of the {@link SyncReport#counts}, over the last run of each source. */
  long counted(String what) {
    SyncSchedule current = schedule;
    return current == null ? 0 : current.counted(what);
  }

  @Override
  public boolean hasRead(String source) {
    Open current = open;
    return current != null && current.people().hasRead(source);
  }

  Optional<SyncReport> lastRun(String source) {
    return Optional.ofNullable(open)
        .flatMap(current -> new SourceStates(current.store()).lastReport(source));
  }

  List<User> people() {
    Open current = open;
    return current == null ? List.of() : current.people().refresh().all();
  }

  @Override
  public @Nullable Entry entry(String login) {
    Open current = open;
    return current == null ? null : current.people().entry(login);
  }

  @Override
  public Collection<? extends Entry> entries() {
    Open current = open;
    return current == null || !settings.get().hasStore()
        ? List.<Entry>of()
        : current.people().entries();
  }

  @Override
  public Set<String> atOrAbove(String location) {
    Open current = open;
    return current == null
        ? Set.of(LetterCase.fold(location))
        : current.people().atOrAbove(location);
  }

  @Override
  public synchronized void close() {
    Optional.ofNullable(schedule).ifPresent(SyncSchedule::close);
    Optional.ofNullable(commandAudit).ifPresent(CommandAudit::close);
    Optional.ofNullable(open)
        .filter(current -> !current.borrowed())
        .ifPresent(current -> current.store().close());
  }
}
