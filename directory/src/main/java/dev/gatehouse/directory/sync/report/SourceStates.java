package dev.gatehouse.directory.sync.report;

import dev.gatehouse.config.directory.DirectorySettings;
import dev.gatehouse.directory.store.Json;
import dev.gatehouse.directory.store.Store;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads and writes {@code sources}: how each one's last run went. */
public final class SourceStates {
  private static final int MOST_PROBLEMS = 1_000;

  /** What a good run saw. While all of it holds, another would change nothing. */
  public record Seen(String settings, String files, long revision, long nextChange) {}

  private final Store store;

  public SourceStates(Store store) {
    this.store = store;
  }

  /** With the first thousand of its problems. */
  public Optional<SyncReport> lastReport(String source) {
    return lastReportText(source).map(json -> Json.read(json, SyncReport.class));
  }

  public Optional<String> lastReportText(String source) {
    return store
        .texts("SELECT report FROM sources WHERE name = ? AND report <> ''", source)
        .stream()
        .findFirst();
  }

  public Seen seen(String source) {
    return store
        .sql("SELECT settings, files, revision, next_change FROM sources WHERE name = ?", source)
        .query(
            (row, number) ->
                new Seen(row.getString(1), row.getString(2), row.getLong(3), row.getLong(4)))
        .optional()
        .orElse(new Seen("", "", -1, 0));
  }

  private boolean update(String source, String change, Object... values) {
    store.sql("INSERT INTO sources (name) VALUES (?) ON CONFLICT DO NOTHING", source).update();
    return store
            .sql(
                "UPDATE sources SET " + change + " name = ?",
                Stream.concat(Stream.of(values), Stream.of(source)).toArray())
            .update()
        > 0;
  }

  public void save(String source, Seen seen) {
    update(
        source,
        "settings = ?, files = ?, revision = ?, next_change = ? WHERE",
        seen.settings(),
        seen.files(),
        seen.revision(),
        seen.nextChange());
  }

  public void save(SyncReport report) {
    // After trouble, the next run must not be skipped: only it can say that all is well again.
    update(
        report.source(),
        "report = ?" + (report.cause().isEmpty() ? "" : ", files = ''") + " WHERE",
        Json.write(report.shortened(MOST_PROBLEMS)));
  }

  /**
   * A source that has left the file has lost its accounts, so if it comes back, it has not been
   * read.
   */
  public void forgetAllBut(DirectorySettings settings) {
    store.texts("SELECT name FROM sources").stream()
        .filter(name -> settings.source(name).isEmpty())
        .forEach(name -> store.sql("DELETE FROM sources WHERE name = ?", name).update());
  }

  /** True for one node, once {@code every} has passed. */
  public boolean claim(String source, Duration every, Instant now) {
    long last =
        store.number("SELECT COALESCE(MAX(claimed), 0) FROM sources WHERE name = ?", source);
    return Math.abs(now.toEpochMilli() - last) >= every.toMillis()
        && update(source, "claimed = ? WHERE claimed = ? AND", now.toEpochMilli(), last);
  }

  /** False if these problems were the last to be mailed. */
  boolean markMailed(String source, String digest) {
    return update(source, "mailed = ? WHERE mailed <> ? AND", digest, digest);
  }
}
