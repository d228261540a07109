package dev.gatehouse.idp.factor;

import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.SignInProof;
import dev.gatehouse.idp.ticket.TypedCodes;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** People's second factors and recovery codes, in the store. */
public final class Factors {
  public static final int MOST_PER_PERSON = 20;
  private static final int RECOVERY_CODES = 10;

  private final Store store;

  public Factors(IdpContext context) {
    this.store = context.store();
  }

  public List<Factor> of(String subject) {
    return store
        .sql(
            "SELECT id, kind, label, content, counter, created FROM factors WHERE subject = ? ORDER BY created",
            subject)
        .query(
            (row, number) ->
                new Factor(
                    row.getString(1),
                    Factor.Kind.valueOf(row.getString(2)),
                    row.getString(3),
                    row.getString(4),
                    row.getLong(5),
                    Instant.ofEpochMilli(row.getLong(6))))
        .list();
  }

  public List<Factor> of(String subject, Factor.Kind kind) {
    return of(subject).stream().filter(factor -> factor.kind() == kind).toList();
  }

  public boolean any(String subject) {
    return store.number("SELECT count(*) FROM factors WHERE subject = ?", subject) > 0;
  }

  /**
   * Gives the recovery codes that come with a first factor, or none for a further one. Empty if it
   * was not added: it is there already, there are too many, or {@code who} has shown no second
   * factor and the person has one by now.
   */
  public Optional<List<String>> add(SignInProof who, Factor factor) {
    return store.exclusively(
        () -> {
          int held = of(who.subject()).size();
          if ((held > 0 && !who.hasSecondFactor())
              || held >= MOST_PER_PERSON
              || !insert(who.subject(), factor)) {
            return Optional.empty();
          }
          return Optional.of(held == 0 ? newRecoveryCodes(who.subject()) : List.of());
        });
  }

  private boolean insert(String subject, Factor factor) {
    return store
            .sql(
                "INSERT INTO factors VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
                factor.id(),
                subject,
                factor.kind().name(),
                factor.label(),
                factor.content(),
                factor.counter(),
                factor.created().toEpochMilli())
            .update()
        > 0;
  }

  /** False unless this moves the counter forward. Of two requests with one value, one succeeds. */
  boolean advance(Factor factor, long counter) {
    return store
            .sql(
                "UPDATE factors SET counter = ? WHERE id = ? AND counter < ?",
                counter,
                factor.id(),
                counter)
            .update()
        > 0;
  }

  /** The recovery codes go with the last one. */
  public void remove(String subject, Factor factor) {
    store.exclusively(
        () -> {
          store
              .sql("DELETE FROM factors WHERE subject = ? AND id = ?", subject, factor.id())
              .update();
          return any(subject) ? 0 : removeAll(subject);
        });
  }

  /** Returns how many there were. */
  public int removeAll(String subject) {
    return store.exclusively(
        () -> {
          store.sql("DELETE FROM recovery_codes WHERE subject = ?", subject).update();
          store.sql("DELETE FROM attempts WHERE subject = ?", subject).update();
          return store.sql("DELETE FROM factors WHERE subject = ?", subject).update();
        });
  }

  /** Replaces the person's codes. */
  public List<String> newRecoveryCodes(String subject) {
    List<String> codes = Stream.generate(() -> TypedCodes.random(4)).limit(RECOVERY_CODES).toList();
    return store.exclusively(
        () -> {
          store.sql("DELETE FROM recovery_codes WHERE subject = ?", subject).update();
          codes.forEach(
              code ->
                  store
                      .sql("INSERT INTO recovery_codes VALUES (?, ?)", subject, digest(code))
                      .update());
          return codes;
        });
  }

  public boolean spendRecoveryCode(String subject, String code) {
    return store
            .sql("DELETE FROM recovery_codes WHERE subject = ? AND hash = ?", subject, digest(code))
            .update()
        > 0;
  }

  public long recoveryCodesLeft(String subject) {
    return store.number("SELECT count(*) FROM recovery_codes WHERE subject = ?", subject);
  }

  private String digest(String code) {
    return store.cipher().digest(TypedCodes.bare(code));
  }
}
