package dev.gatehouse.idp.session;

import dev.gatehouse.config.idp.Idp;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.core.IdpContext;
import java.time.Duration;
import java.util.List;

/**
 * The sign-outs that clients have yet to hear of. They wait in the store, so a restart loses none.
 */
public final class PendingLogouts {
  private static final Duration FIRST_RETRY = Duration.ofSeconds(15);

  /** One announcement. {@code attempts} counts those made before. */
  record Logout(String sessionId, String clientId, String subject, long attempts) {}

  private final IdpContext context;
  private final Store store;

  public PendingLogouts(IdpContext context) {
    this.context = context;
    this.store = context.store();
  }

  void queue(String subject, String sessionId, String clientId) {
    store
        .sql(
            "INSERT INTO logouts VALUES (?, ?, ?, 0, 0) ON CONFLICT DO NOTHING",
            sessionId,
            clientId,
            subject)
        .update();
  }

  /** Those that are due: either the gateway's or the other clients'. */
  List<Logout> due(boolean gateway, int most) {
    return store
        .sql(
            "SELECT session_id, client_id, subject, attempts FROM logouts WHERE due <= ? AND client_id "
                + (gateway ? "=" : "<>")
                + " ? ORDER BY due LIMIT ?",
            context.millis(),
            Idp.GATEWAY_CLIENT_ID,
            most)
        .query(
            (row, number) ->
                new Logout(row.getString(1), row.getString(2), row.getString(3), row.getLong(4)))
        .list();
  }

  /** Takes it for this node, until the next attempt is due. False if another was first. */
  boolean claim(Logout logout) {
    return store
            .sql(
                "UPDATE logouts SET attempts = attempts + 1, due = ? WHERE session_id = ? AND client_id = ? AND attempts = ?",
                context
                    .now()
                    .plus(FIRST_RETRY.multipliedBy(1L << logout.attempts()))
                    .toEpochMilli(),
                logout.sessionId(),
                logout.clientId(),
                logout.attempts())
            .update()
        > 0;
  }

  void done(Logout logout) {
    store
        .sql(
            "DELETE FROM logouts WHERE session_id = ? AND client_id = ?",
            logout.sessionId(),
            logout.clientId())
        .update();
  }
}
