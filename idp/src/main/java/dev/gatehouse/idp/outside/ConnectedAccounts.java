package dev.gatehouse.idp.outside;

import dev.gatehouse.directory.people.Credentials;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.core.IdpContext;
import java.util.List;
import java.util.Optional;

/** Ties accounts at outside providers to people. A person has at most one at each issuer. */
public final class ConnectedAccounts {
  private final Store store;

  public ConnectedAccounts(IdpContext context) {
    this.store = context.store();
  }

  Optional<String> subjectOf(String issuer, String outsideSubject) {
    return store
        .texts(
            "SELECT subject FROM links WHERE issuer = ? AND outside_subject = ?",
            issuer,
            outsideSubject)
        .stream()
        .findFirst();
  }

  /** Whether it was last tied to another person than this one. */
  boolean wasAnothers(String issuer, String outsideSubject, String subject) {
    return store.number(
            "SELECT COUNT(*) FROM former_links WHERE issuer = ? AND outside_subject = ? AND subject <> ?",
            issuer,
            outsideSubject,
            subject)
        > 0;
  }

  /** False if the account or the person is tied already. */
  boolean add(String issuer, String outsideSubject, String subject) {
    return store
            .sql(
                "INSERT INTO links VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
                issuer,
                outsideSubject,
                subject)
            .update()
        > 0;
  }

  public List<String> issuers(String subject) {
    return store.texts("SELECT issuer FROM links WHERE subject = ?", subject);
  }

  public List<String> subjects() {
    return store.texts("SELECT DISTINCT subject FROM links");
  }

  public void remove(String subject, String issuer) {
    delete("subject = ? AND issuer = ?", subject, issuer);
  }

  public void removeAll(String subject) {
    delete("subject = ?", subject);
  }

  private void delete(String condition, Object... values) {
    store.atomically(
        () -> {
          new Credentials(store).keepFormerLinks(condition, values);
          store.sql("DELETE FROM links WHERE " + condition, values).update();
        });
  }
}
