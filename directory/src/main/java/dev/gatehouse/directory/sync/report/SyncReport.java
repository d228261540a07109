package dev.gatehouse.directory.sync.report;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * How a run ended. It is stored as JSON, and is what {@code sync --json} prints.
 *
 * @param time in ISO 8601
 * @param outcome applied, previewed, unchanged, stopped (it needs force) or failed
 * @param cause why it stopped or failed, or why outbound changes are waiting; else empty
 * @param counts of what it did or would do, and of what it found
 * @param steps each join, creation, leaver and outbound change; only a dry run has all
 * @param problems the first of them, held accounts included
 */
public record SyncReport(
    String source,
    String time,
    String outcome,
    String cause,
    Map<String, Integer> counts,
    List<String> steps,
    List<Finding> problems) {
  /**
   * {@code line} is 0 in a database, and where no one line is at fault. {@code kind} is bad, held
   * or note.
   */
  public record Finding(String kind, String file, long line, String key, String cause) {
    @Override
    public String toString() {
      return file
          + (line == 0 ? "" : ":" + line)
          + ": "
          + (key.isEmpty() ? "" : key + ": ")
          + switch (kind) {
            case "bad" -> "left out: ";
            case "held" -> "held: ";
            default -> "";
          }
          + cause;
    }
  }

  /** Whether nothing could be changed. */
  public boolean failed() {
    return outcome.equals("failed") || outcome.equals("stopped");
  }

  public boolean needsAttention() {
    return !cause.isEmpty() || !problems.isEmpty();
  }

  /** One line, such as "hr: applied: 12 accounts, 2 created". */
  public String summary() {
    return source
        + ": "
        + outcome
        + (counts.isEmpty() ? "" : ": " + countsText())
        + (cause.isEmpty() ? "" : (counts.isEmpty() ? ": " : ". ") + cause);
  }

  public String countsText() {
    return counts.entrySet().stream()
        .map(count -> count.getValue() + " " + count.getKey())
        .collect(Collectors.joining(", "));
  }

  public SyncReport as(String otherOutcome, String otherCause) {
    return new SyncReport(source, time, otherOutcome, otherCause, counts, steps, problems);
  }

  SyncReport shortened(int mostProblems) {
    return new SyncReport(
        source,
        time,
        outcome,
        cause,
        counts,
        List.of(),
        problems.stream().limit(mostProblems).toList());
  }
}
