package dev.gatehouse.idp.token;

import dev.gatehouse.config.idp.Client;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.directory.store.Json;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.SignInProof;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The authorizations that are in force. One that is revoked is deleted. */
public final class Authorizations {
  private static final int MOST_PER_PERSON_AND_CLIENT = 500;
  private static final String FEDERATED = "%\"" + SignInProof.FEDERATED + "\"%";

  /** A refresh token's authorization. The token is {@code current} unless it has been replaced. */
  public record Family(Authorization authorization, boolean current, Instant expires) {}

  private final IdpContext context;
  private final Store store;

  public Authorizations(IdpContext context) {
    this.context = context;
    this.store = context.store();
  }

  public void start(Client client, Authorization authorization, @Nullable RefreshToken refresh) {
    SignInProof who = authorization.evidence();
    Duration life = refresh == null ? client.lives().accessToken() : client.lives().refreshToken();
    boolean offline = refresh != null && authorization.scopes().contains("offline_access");
    store.atomically(
        () -> {
          store
              .sql(
                  """
                  DELETE FROM authorizations WHERE subject = ? AND client_id = ? AND id NOT IN
                    (SELECT id FROM authorizations WHERE subject = ? AND client_id = ? ORDER BY expires DESC LIMIT ?)
                  """,
                  who.subject(),
                  client.id(),
                  who.subject(),
                  client.id(),
                  MOST_PER_PERSON_AND_CLIENT - 1)
              .update();
          store
              .sql(
                  "INSERT INTO authorizations VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                  authorization.id(),
                  client.id(),
                  who.subject(),
                  who.stamp(),
                  offline ? null : authorization.sessionId(),
                  Json.write(authorization),
                  refresh == null ? null : Secrets.digest(refresh.family()),
                  refresh == null ? null : Secrets.digest(refresh.secret()),
                  context.now().plus(life).toEpochMilli())
              .update();
        });
  }

  public Optional<Authorization> find(String id) {
    return store
        .texts(
            "SELECT details FROM authorizations WHERE id = ? AND expires > ?", id, context.millis())
        .stream()
        .findFirst()
        .map(details -> Json.read(details, Authorization.class));
  }

  public Optional<Family> familyOf(RefreshToken token) {
    return store
        .sql(
            "SELECT details, refresh_hash, expires FROM authorizations WHERE family_hash = ? AND expires > ?",
            Secrets.digest(token.family()),
            context.millis())
        .query(
            (row, number) ->
                new Family(
                    Json.read(row.getString(1), Authorization.class),
                    Secrets.same(row.getString(2), Secrets.digest(token.secret())),
                    Instant.ofEpochMilli(row.getLong(3))))
        .optional();
  }

  /** False if {@code old} is not the family's current token. */
  public boolean rotate(RefreshToken old, RefreshToken next) {
    return store
            .sql(
                "UPDATE authorizations SET refresh_hash = ? WHERE family_hash = ? AND refresh_hash = ?",
                Secrets.digest(next.secret()),
                Secrets.digest(old.family()),
                Secrets.digest(old.secret()))
            .update()
        > 0;
  }

  /** The clients that hold a refresh token of this person's. */
  public List<String> lastingClients(String subject) {
    return store.texts(
        "SELECT DISTINCT client_id FROM authorizations WHERE subject = ? AND family_hash IS NOT NULL AND expires > ?",
        subject,
        context.millis());
  }

  public void revoke(String id) {
    store.sql("DELETE FROM authorizations WHERE id = ?", id).update();
  }

  public void revoke(String subject, String clientId) {
    store
        .sql("DELETE FROM authorizations WHERE subject = ? AND client_id = ?", subject, clientId)
        .update();
  }

  public void revokeAll(String subject) {
    store.sql("DELETE FROM authorizations WHERE subject = ?", subject).update();
  }

  /**
   * Revokes those whose person is gone, disabled, or has another password now, or whose outside
   * account is no way in.
   */
  public void revokeInvalid() {
    store
        .sql("SELECT DISTINCT subject, stamp FROM authorizations")
        .query((row, number) -> Map.entry(row.getString(1), row.getString(2)))
        .list()
        .stream()
        .filter(holder -> context.current(holder.getKey(), holder.getValue()).isEmpty())
        .forEach(
            holder ->
                store
                    .sql(
                        "DELETE FROM authorizations WHERE subject = ? AND stamp = ?",
                        holder.getKey(),
                        holder.getValue())
                    .update());
    revokeDisconnected(
        store.texts("SELECT details FROM authorizations WHERE details LIKE ?", FEDERATED));
  }

  /** Revokes those of a person's that came by an outside account that is no longer a way in. */
  public void revokeDisconnected(String subject) {
    revokeDisconnected(
        store.texts(
            "SELECT details FROM authorizations WHERE subject = ? AND details LIKE ?",
            subject,
            FEDERATED));
  }

  private void revokeDisconnected(List<String> details) {
    details.stream()
        .map(json -> Json.read(json, Authorization.class))
        .filter(authorization -> context.current(authorization.evidence()).isEmpty())
        .forEach(authorization -> revoke(authorization.id()));
  }

  public void cleanUp() {
    store.sql("DELETE FROM authorizations WHERE expires < ?", context.millis()).update();
  }
}
