package dev.gatehouse.cli.store;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.observe.AuditEvent;
import dev.gatehouse.directory.polling.Poller;
import dev.gatehouse.directory.store.CommandEvents;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.gateway.observe.EventLog;
import dev.gatehouse.policy.decision.Verdict;
import java.time.Duration;
import java.time.InstantSource;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings what commands have done into the audit log. A command's own output is its answer, so
 * unless the log is a file, its lines wait in the store for a server.
 */
public final class CommandAudit implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(CommandAudit.class);

  private final Poller poller = new Poller("gatehouse-command-audit", 1);

  /** For a server. */
  public CommandAudit(Store store, Supplier<Settings> settings, EventLog log) {
    poller.repeat(
        Duration.ZERO,
        Duration.ofSeconds(1),
        () ->
            new CommandEvents(store)
                .deliver(
                    (time, event) -> {
                      log.audit(settings.get().logs(), time, line(event), event.details());
                      return true;
                    }),
        CommandAudit::report);
  }

  /** Others report a store that fails, and the lines wait there. */
  private static void report(Throwable failure) {
    if (!Store.isFailure(failure)) {
      LOG.error("the lines of commands could not be written to the audit log", failure);
    }
  }

  /** For a command, once its change is stored. */
  static void writeToFile(Settings settings, Store store) {
    if (settings.logs().auditFile() != null) {
      try (EventLog log = new EventLog(InstantSource.system())) {
        new CommandEvents(store)
            .deliver(
                (time, event) -> log.auditNow(settings.logs(), time, line(event), event.details()));
      }
    }
  }

  private static AuditEvent line(CommandEvents.Event event) {
    return new AuditEvent(
        "command", null, null, null, null, Verdict.ALLOW.code(), event.reason(), null, null, null);
  }

  @Override
  public void close() {
    poller.close();
  }
}
