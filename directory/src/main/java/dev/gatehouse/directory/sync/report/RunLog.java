package dev.gatehouse.directory.sync.report;

import com.google.common.base.Ascii;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.directory.source.Row;
import dev.gatehouse.directory.sync.model.Account;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Collects what one run does and finds. */
public final class RunLog {
  private static final int MOST_PROBLEMS = 100_000;
  private static final int MOST_STEPS = 50;

  /** What is counted, in the order of a report. */
  public enum Count {
    ACCOUNTS,
    CREATED,
    JOINED,
    UPDATED,
    LEFT,
    RETURNED,
    IGNORED,
    HELD,
    BAD_ROWS,
    NOTES,
    OUTBOUND
  }

  private final boolean everyStep;
  private final Map<Count, Integer> counts = new EnumMap<>(Count.class);
  private final List<String> steps = new ArrayList<>();
  private final List<SyncReport.Finding> problems = new ArrayList<>();
  private String userTable = "";

  public RunLog(boolean everyStep) {
    this.everyStep = everyStep;
  }

  public void usersAreIn(String table) {
    userTable = table;
  }

  public void count(Count what) {
    counts.merge(what, 1, Integer::sum);
  }

  public void step(Count what, String text) {
    count(what);
    if (everyStep || (steps.size() < MOST_STEPS && what != Count.IGNORED)) {
      steps.add(text);
    }
  }

  public void bad(String table, long line, String key, String cause) {
    add(
        Count.BAD_ROWS,
        new SyncReport.Finding("bad", table, line, Ascii.truncate(key, 80, "..."), cause));
  }

  public void bad(Row row, String key, String cause) {
    bad(row.table(), row.line(), key, cause);
  }

  public void held(Account account, String cause) {
    add(Count.HELD, new SyncReport.Finding("held", userTable, account.line, account.key, cause));
  }

  public void unreadColumn(String title) {
    note(
        userTable,
        0,
        "",
        "the column "
            + ErrorPhrases.quote(title)
            + " is not read. If it says who has left, name it under \"map\" as active, disabled or valid-until; if not, map it to an attribute");
  }

  public void note(Account account, String cause) {
    note(userTable, account.line, account.key, cause);
  }

  public void note(String table, long line, String key, String cause) {
    add(Count.NOTES, new SyncReport.Finding("note", table, line, key, cause));
  }

  private void add(Count what, SyncReport.Finding finding) {
    count(what);
    if (problems.size() < MOST_PROBLEMS) {
      problems.add(finding);
    }
  }

  public SyncReport report(String source, Instant time, String outcome, String cause) {
    Map<String, Integer> named = new LinkedHashMap<>();
    counts.forEach(
        (what, number) ->
            named.put(what.name().toLowerCase(Locale.ROOT).replace('_', ' '), number));
    return new SyncReport(
        source,
        time.truncatedTo(ChronoUnit.SECONDS).toString(),
        outcome,
        cause,
        named,
        steps,
        problems);
  }
}
