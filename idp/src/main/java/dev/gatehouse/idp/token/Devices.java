package dev.gatehouse.idp.token;

import dev.gatehouse.config.idp.Client;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.directory.store.Json;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.QueryStrings;
import dev.gatehouse.idp.core.SignInProof;
import dev.gatehouse.idp.ticket.TypedCodes;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Devices that wait for a person's answer (RFC 8628). */
public final class Devices {
  public static final Duration LIFE = Duration.ofMinutes(10);
  public static final Duration INTERVAL = Duration.ofSeconds(5);
  private static final int MOST_PER_NETWORK = 100;
  private static final int MOST = 20_000;

  /** One request. It is {@code answered} without {@code proof} if the person refused. */
  public record Device(
      String clientId,
      Set<String> scopes,
      boolean answered,
      @Nullable SignInProof proof,
      Instant expires) {}

  private final IdpContext context;
  private final Store store;

  public Devices(IdpContext context) {
    this.context = context;
    this.store = context.store();
  }

  /** Gives the code for the person to type, unless too many devices are waiting. */
  public Optional<String> begin(String code, Client client, Set<String> scopes, String network) {
    if (store.number(
                "SELECT count(*) FROM devices WHERE network = ? AND expires > ?",
                network,
                context.millis())
            >= MOST_PER_NETWORK
        || store.number("SELECT count(*) FROM devices") >= MOST) {
      return Optional.empty();
    }
    String userCode = TypedCodes.random(2);
    int added =
        store
            .sql(
                "INSERT INTO devices VALUES (?, ?, ?, ?, ?, NULL, NULL, 0, ?, ?) ON CONFLICT DO NOTHING",
                Secrets.digest(code),
                typed(userCode),
                client.id(),
                String.join(" ", scopes),
                network,
                INTERVAL.toMillis(),
                context.now().plus(LIFE).toEpochMilli())
            .update();
    return added == 0 ? Optional.empty() : Optional.of(userCode);
  }

  public Optional<Device> withCode(String code) {
    return find("code_hash = ?", Secrets.digest(code));
  }

  /** The device that shows this code, if it is still waiting. */
  public Optional<Device> showing(String userCode) {
    return find(
        "user_code_hash = ? AND subject IS NULL AND expires > ?",
        typed(userCode),
        context.millis());
  }

  private Optional<Device> find(String condition, Object... values) {
    return store
        .sql(
            "SELECT client_id, scopes, subject, evidence, expires FROM devices WHERE " + condition,
            values)
        .query(
            (row, number) ->
                new Device(
                    row.getString(1),
                    QueryStrings.words(row.getString(2)),
                    row.getString(3) != null,
                    row.getString(4) == null
                        ? null
                        : Json.read(row.getString(4), SignInProof.class),
                    Instant.ofEpochMilli(row.getLong(5))))
        .optional();
  }

  /** False if someone has answered already. */
  public boolean answer(String userCode, SignInProof proof, boolean allowed) {
    return store
            .sql(
                "UPDATE devices SET subject = ?, evidence = ? WHERE user_code_hash = ? AND subject IS NULL",
                proof.subject(),
                allowed ? Json.write(proof) : null,
                typed(userCode))
            .update()
        > 0;
  }

  /** Notes a poll. If it came too soon, the interval grows and the result is false. */
  public boolean poll(String code) {
    // A second's grace, as the network can bring two polls closer than they were sent.
    boolean inTime =
        store
                .sql(
                    "UPDATE devices SET polled = ? WHERE code_hash = ? AND polled + poll_interval <= ?",
                    context.millis(),
                    Secrets.digest(code),
                    context.millis() + 1000)
                .update()
            > 0;
    if (!inTime) {
      store
          .sql(
              "UPDATE devices SET polled = ?, poll_interval = poll_interval + ? WHERE code_hash = ?",
              context.millis(),
              INTERVAL.toMillis(),
              Secrets.digest(code))
          .update();
    }
    return inTime;
  }

  /** False if another request has taken it. */
  public boolean take(String code) {
    return store.sql("DELETE FROM devices WHERE code_hash = ?", Secrets.digest(code)).update() > 0;
  }

  public void withdraw(String subject) {
    store.sql("UPDATE devices SET evidence = NULL WHERE subject = ?", subject).update();
  }

  /** One stays a while after its time, so that its device is told that it expired. */
  public void cleanUp() {
    store
        .sql("DELETE FROM devices WHERE expires < ?", context.now().minus(LIFE).toEpochMilli())
        .update();
  }

  private String typed(String userCode) {
    return store.cipher().digest(TypedCodes.bare(userCode));
  }
}
