package dev.gatehouse.idp.session;

import com.google.common.base.Ascii;
import dev.gatehouse.config.idp.Idp;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.config.signin.SignIn;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.QueryStrings;
import dev.gatehouse.idp.core.SignInProof;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.springframework.dao.DataAccessException;

/** The provider's sessions, in the store. */
public final class Sessions {
  private static final int MOST_PER_PERSON = 1_000;
  private static final int MOST_BROWSER_CHARACTERS = 300;

  /** A session as it is stored, live or not. */
  public record Row(
      String id,
      String secretHash,
      SignInProof proof,
      Instant started,
      Instant lastUsed,
      String address,
      String browser) {}

  private final IdpContext context;
  private final Store store;
  private final PendingLogouts logouts;
  private final UnstoredSignOuts unstored;
  private volatile Predicate<String> inUseElsewhere = id -> false;

  public Sessions(IdpContext context, PendingLogouts logouts, UnstoredSignOuts unstored) {
    this.unstored = unstored;
    this.context = context;
    this.store = context.store();
    this.logouts = logouts;
  }

  /** A session whose id is {@code inUse} at the gateway is not idle here either. */
  public void connect(Predicate<String> inUse) {
    inUseElsewhere = inUse;
  }

  /** Starts a session, or starts it afresh if the id exists. */
  void start(String id, String secret, SignInProof proof, String address, String browser) {
    store
        .sql(
            """
            INSERT INTO sessions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
            ON CONFLICT (id) DO UPDATE SET secret_hash = excluded.secret_hash, stamp = excluded.stamp,
              methods = excluded.methods, proven = excluded.proven, started = excluded.started,
              last_used = excluded.last_used, address = excluded.address, upstream = excluded.upstream
            """,
            id,
            Secrets.digest(secret),
            proof.subject(),
            proof.stamp(),
            String.join(" ", proof.methods()),
            proof.time().toEpochMilli(),
            context.millis(),
            context.millis(),
            address,
            Ascii.truncate(browser, MOST_BROWSER_CHARACTERS, ""),
            proof.upstream())
        .update();
    rows(
            "WHERE subject = ? ORDER BY started DESC LIMIT 10 OFFSET ?",
            proof.subject(),
            MOST_PER_PERSON)
        .forEach(oldest -> end(proof.subject(), oldest.id()));
    // The person may have been disabled, and their sessions ended, while their password was being
    // checked.
    if (context.current(proof).isEmpty()) {
      end(proof.subject(), id);
    }
  }

  void update(String id, String secret, SignInProof proof) {
    store
        .sql(
            "UPDATE sessions SET secret_hash = ?, stamp = ?, methods = ?, proven = ? WHERE id = ?",
            Secrets.digest(secret),
            proof.stamp(),
            String.join(" ", proof.methods()),
            proof.time().toEpochMilli(),
            id)
        .update();
  }

  Optional<Row> row(String id) {
    return Secrets.isToken(id) ? rows("WHERE id = ?", id).stream().findFirst() : Optional.empty();
  }

  /** The session if it is still live. Asking counts as using it. */
  public Optional<ProviderSession> use(String id) {
    return row(id).flatMap(this::use);
  }

  Optional<ProviderSession> use(Row row) {
    Optional<User> user =
        context
            .current(row.proof())
            .filter(unused -> isLive(row) && !unstored.cover(row.proof().subject(), row.id()));
    if (user.isPresent() && context.now().isAfter(row.lastUsed().plusSeconds(1))) {
      try {
        store
            .sql("UPDATE sessions SET last_used = ? WHERE id = ?", context.millis(), row.id())
            .update();
      } catch (DataAccessException readOnlyNow) {
        // It only goes idle sooner. On a full disk, its person must still be able to sign out.
      }
    }
    return user.map(person -> new ProviderSession(row.id(), person, row.proof()));
  }

  private boolean isLive(Row row) {
    SignIn limits = context.settings().signIn();
    return context.now().isBefore(row.started().plus(limits.lifetime()))
        && (context.now().isBefore(row.lastUsed().plus(limits.idle()))
            || inUseElsewhere.test(row.id()));
  }

  /** Newest first. One that has run out here is included while its gateway sessions can last. */
  public List<Row> of(String subject) {
    return rows("WHERE subject = ? ORDER BY started DESC", subject).stream()
        .filter(row -> isLive(row) || inUseElsewhere.test(row.id()))
        .toList();
  }

  /** Notes that a client must hear when this session ends. False if it has ended. */
  public boolean usedFor(String id, String clientId) {
    // The update holds back a sign-out on another node until this transaction is over.
    if (store.sql("UPDATE sessions SET last_used = last_used WHERE id = ?", id).update() == 0) {
      return false;
    }
    store
        .sql("INSERT INTO session_clients VALUES (?, ?) ON CONFLICT DO NOTHING", id, clientId)
        .update();
    return true;
  }

  /**
   * Ends one of this person's sessions, with the authorizations that hang on it, and queues the
   * announcements. If the store fails, this throws, but see {@link UnstoredSignOuts}.
   */
  public void end(String subject, String id) {
    endAll(subject, List.of(id));
  }

  void endAll(String subject, List<String> ids) {
    unstored.storeOrKeep(
        ids.stream().map(id -> new UnstoredSignOuts.SignOut(subject, id)).toList(),
        () -> ids.forEach(id -> delete(subject, id)));
  }

  private void delete(String subject, String id) {
    store.atomically(
        () -> {
          store.sql("UPDATE sessions SET last_used = last_used WHERE id = ?", id).update();
          logouts.queue(subject, id, Idp.GATEWAY_CLIENT_ID);
          store
              .texts("SELECT client_id FROM session_clients WHERE session_id = ?", id)
              .forEach(client -> logouts.queue(subject, id, client));
          store.sql("DELETE FROM sessions WHERE id = ?", id).update();
        });
  }

  public List<String> ids(String subject) {
    return store.texts("SELECT id FROM sessions WHERE subject = ? ORDER BY id", subject);
  }

  /**
   * Ends those whose person is gone, disabled, or has another password now, or whose outside
   * account is no way in.
   */
  public void endInvalid() {
    endInvalid(rows(""));
  }

  public void endInvalid(String subject) {
    endInvalid(rows("WHERE subject = ?", subject));
  }

  private void endInvalid(List<Row> rows) {
    rows.stream()
        .filter(row -> context.current(row.proof()).isEmpty())
        .forEach(row -> end(row.proof().subject(), row.id()));
  }

  /**
   * A session that has run out stays while something from it can live, so that it can still be
   * ended: a refresh token, or a gateway session that began at its last moment.
   */
  public void cleanUp() {
    store
        .sql(
            """
            DELETE FROM sessions WHERE started < ?
              AND NOT EXISTS (SELECT 1 FROM authorizations WHERE session_id = sessions.id)
            """,
            context
                .now()
                .minus(context.settings().signIn().lifetime().multipliedBy(2))
                .toEpochMilli())
        .update();
  }

  private List<Row> rows(String rest, Object... values) {
    return store
        .sql("SELECT * FROM sessions " + rest, values)
        .query(
            (row, number) ->
                new Row(
                    row.getString("id"),
                    row.getString("secret_hash"),
                    new SignInProof(
                        row.getString("subject"),
                        row.getString("stamp"),
                        List.copyOf(QueryStrings.words(row.getString("methods"))),
                        Instant.ofEpochMilli(row.getLong("proven")),
                        row.getString("upstream")),
                    Instant.ofEpochMilli(row.getLong("started")),
                    Instant.ofEpochMilli(row.getLong("last_used")),
                    row.getString("address"),
                    row.getString("browser")))
        .list();
  }
}
