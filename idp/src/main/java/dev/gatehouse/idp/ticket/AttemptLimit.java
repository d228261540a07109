package dev.gatehouse.idp.ticket;

import com.google.common.collect.Comparators;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.core.IdpContext;
import java.time.Duration;

/**
 * Slows down a signed-in person's guessing, on all nodes and across restarts. After five attempts,
 * each must wait twice as long as the last. One counts before it is checked.
 */
public final class AttemptLimit {
  private static final int FREE = 5;
  private static final Duration FIRST_WAIT = Duration.ofSeconds(30);
  private static final Duration LONGEST_WAIT = Duration.ofHours(2);
  private static final Duration FORGOTTEN_AFTER = Duration.ofDays(1);

  /** What is being attempted. */
  public enum Kind {
    SECOND_FACTOR,
    MAIL,
    DEVICE_CODE
  }

  private final IdpContext context;
  private final Store store;

  public AttemptLimit(IdpContext context) {
    this.context = context;
    this.store = context.store();
  }

  /** Counts an attempt and returns zero, or returns how long to wait and counts nothing. */
  public Duration make(Kind kind, String subject) {
    return store.exclusively(
        () -> {
          Duration wait =
              store
                  .sql(
                      "SELECT made, latest FROM attempts WHERE subject = ? AND kind = ?",
                      subject,
                      kind.name())
                  .query((row, number) -> remaining(row.getLong(1), row.getLong(2)))
                  .optional()
                  .orElse(Duration.ZERO);
          if (wait.isZero()) {
            store
                .sql(
                    """
                    INSERT INTO attempts VALUES (?, ?, 1, ?)
                    ON CONFLICT (subject, kind) DO UPDATE SET made = attempts.made + 1, latest = excluded.latest
                    """,
                    subject,
                    kind.name(),
                    context.millis())
                .update();
          }
          return wait;
        });
  }

  private Duration remaining(long made, long latest) {
    if (made < FREE) {
      return Duration.ZERO;
    }
    Duration wait =
        Comparators.min(FIRST_WAIT.multipliedBy(1L << Math.min(10, made - FREE)), LONGEST_WAIT);
    return Comparators.max(Duration.ZERO, wait.minusMillis(context.millis() - latest));
  }

  public void reset(Kind kind, String subject) {
    store.sql("DELETE FROM attempts WHERE subject = ? AND kind = ?", subject, kind.name()).update();
  }

  /**
   * Takes back one attempt, where anyone can make a good one and so must not wipe out their bad
   * ones.
   */
  public void refund(Kind kind, String subject) {
    store
        .sql(
            "UPDATE attempts SET made = made - 1 WHERE subject = ? AND kind = ? AND made > 0",
            subject,
            kind.name())
        .update();
  }

  public void cleanUp() {
    store
        .sql(
            "DELETE FROM attempts WHERE latest < ?",
            context.now().minus(FORGOTTEN_AFTER).toEpochMilli())
        .update();
  }
}
