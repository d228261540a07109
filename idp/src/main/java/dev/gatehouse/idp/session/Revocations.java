package dev.gatehouse.idp.session;

import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.ticket.Tickets;
import dev.gatehouse.idp.token.Authorizations;
import dev.gatehouse.idp.token.Devices;

/** Takes away everything with which a person is signed in. */
public record Revocations(
    Realm realm,
    Sessions sessions,
    Authorizations authorizations,
    Devices devices,
    Tickets tickets) {

  public void endAll(String subject) {
    endAllBut(subject, "");
  }

  public void endAllBut(String subject, String sessionId) {
    realm
        .store()
        .atomically(
            () -> {
              tickets.withdraw(subject);
              devices.withdraw(subject);
              endOtherSessions(subject, sessionId);
              authorizations.revokeAll(subject);
            });
  }

  public void endOtherSessions(String subject, String sessionId) {
    sessions.ids(subject).stream()
        .filter(id -> !id.equals(sessionId))
        .forEach(id -> sessions.end(subject, id));
  }
}
