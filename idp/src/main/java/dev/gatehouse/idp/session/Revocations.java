package dev.gatehouse.idp.session;

import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.ticket.Tickets;
import dev.gatehouse.idp.token.Authorizations;
import dev.gatehouse.idp.token.Devices;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.transaction.TransactionException;

/** Takes away everything with which a person is signed in. */
public record Revocations(
    IdpContext context,
    Sessions sessions,
    Authorizations authorizations,
    Devices devices,
    Tickets tickets) {

  /**
   * Ends one session or, if that is null, everything. If the store fails, this throws, but the
   * sign-out holds on this node, and is stored later.
   */
  public void signOut(String subject, @Nullable String sessionId) {
    UnstoredSignOuts.SignOut signOut = new UnstoredSignOuts.SignOut(subject, sessionId);
    try {
      store(signOut);
    } catch (DataAccessException | TransactionException e) {
      sessions.unstored().add(signOut);
      throw e;
    }
  }

  public void retrySignOuts() {
    sessions.unstored().retry(this::store);
  }

  private void store(UnstoredSignOuts.SignOut signOut) {
    String sessionId = signOut.sessionId();
    if (sessionId == null) {
      endAll(signOut.subject());
    } else {
      sessions.end(signOut.subject(), sessionId);
    }
  }

  public void endAll(String subject) {
    endAllBut(subject, "");
  }

  public void endAllBut(String subject, String sessionId) {
    context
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
    sessions.endAll(
        subject, sessions.ids(subject).stream().filter(id -> !id.equals(sessionId)).toList());
  }
}
