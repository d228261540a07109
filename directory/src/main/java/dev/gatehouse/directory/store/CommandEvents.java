package dev.gatehouse.directory.store;

import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.config.problems.StartupException;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiPredicate;

/**
 * What commands have done, on its way to the audit log. An event is stored in the transaction of
 * its change, so neither is there without the other, and waits until a process that has the log
 * takes it.
 */
public record CommandEvents(Store store) {
  private static final int MOST_WAITING = 100_000;

  /** It is stored as JSON. {@code details} are further members of its line. */
  public record Event(String reason, Map<String, String> details) {}

  /** {@code details} are names and values, in turn. */
  public void add(String reason, String... details) {
    Map<String, String> named = new LinkedHashMap<>();
    for (int i = 0; i < details.length; i += 2) {
      named.put(details[i], details[i + 1]);
    }
    named.put("os_user", System.getProperty("user.name", ""));
    if (store.number("SELECT COUNT(*) FROM command_events") >= MOST_WAITING) {
      throw new StartupException(
          MOST_WAITING
              + " lines are waiting for the audit log, so nothing is changed; start the server, or set audit.file",
          null);
    }
    store
        .sql(
            "INSERT INTO command_events VALUES (?, ?, ?)",
            Secrets.token(),
            System.currentTimeMillis(),
            Json.write(new Event(reason, named)))
        .update();
  }

  /**
   * Hands each to {@code log} once, oldest first. It stops at one for which that returns false,
   * which stays.
   */
  public void deliver(BiPredicate<Instant, Event> log) {
    for (String id : store.texts("SELECT id FROM command_events ORDER BY made LIMIT 1000")) {
      if (!deliver(id, log)) {
        return;
      }
    }
  }

  /**
   * The row goes first, so a store that cannot be written does not give the same line again and
   * again.
   */
  private boolean deliver(String id, BiPredicate<Instant, Event> log) {
    for (Map.Entry<Long, String> row :
        store
            .sql("DELETE FROM command_events WHERE id = ? RETURNING made, event", id)
            .query((found, number) -> Map.entry(found.getLong(1), found.getString(2)))
            .list()) {
      if (!log.test(Instant.ofEpochMilli(row.getKey()), Json.read(row.getValue(), Event.class))) {
        store
            .sql("INSERT INTO command_events VALUES (?, ?, ?)", id, row.getKey(), row.getValue())
            .update();
        return false;
      }
    }
    return true;
  }
}
