package dev.gatehouse.idp.signin;

import com.google.common.collect.Sets;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.core.IdpContext;
import java.util.List;
import java.util.Set;

/** The scopes that people have agreed to give to clients. */
public final class Consents {
  /** Stands for the sign-in itself, which a request with no scope needs too. */
  private static final String ANY = "";

  private final Store store;

  public Consents(IdpContext context) {
    this.store = context.store();
  }

  public boolean cover(String subject, String clientId, Set<String> scopes) {
    List<String> given =
        store.texts(
            "SELECT scope FROM consents WHERE subject = ? AND client_id = ?", subject, clientId);
    return given.contains(ANY) && given.containsAll(scopes);
  }

  void give(String subject, String clientId, Set<String> scopes) {
    store.atomically(
        () ->
            Sets.union(Set.of(ANY), scopes)
                .forEach(
                    scope ->
                        store
                            .sql(
                                "INSERT INTO consents VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
                                subject,
                                clientId,
                                scope)
                            .update()));
  }

  public List<String> clients(String subject) {
    return store.texts("SELECT DISTINCT client_id FROM consents WHERE subject = ?", subject);
  }

  public List<String> subjects() {
    return store.texts("SELECT DISTINCT subject FROM consents");
  }

  public void withdraw(String subject, String clientId) {
    store
        .sql("DELETE FROM consents WHERE subject = ? AND client_id = ?", subject, clientId)
        .update();
  }

  public void withdrawAll(String subject) {
    store.sql("DELETE FROM consents WHERE subject = ?", subject).update();
  }
}
