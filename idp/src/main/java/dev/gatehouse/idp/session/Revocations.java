package dev.gatehouse.idp.session;

import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.ticket.Tickets;
import dev.gatehouse.idp.token.Authorizations;
import dev.gatehouse.idp.token.Devices;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes away everything with which a person is signed in. */
public final class Revocations {
  private final Store store;
  private final Sessions sessions;
  private final UnstoredSignOuts unstored;
  private final Authorizations authorizations;
  private final Devices devices;
  private final Tickets tickets;

  public Revocations(
      IdpContext context,
      Sessions sessions,
      UnstoredSignOuts unstored,
      Authorizations authorizations,
      Devices devices,
      Tickets tickets) {
    this.store = context.store();
    this.sessions = sessions;
    this.unstored = unstored;
    this.authorizations = authorizations;
    this.devices = devices;
    this.tickets = tickets;
  }

  /**
   * Ends one session or, if that is null, everything. If the store fails, this throws, but the
   * sign-out holds on this node, and is stored later.
   */
  public void signOut(String subject, @Nullable String sessionId) {
    UnstoredSignOuts.SignOut signOut = new UnstoredSignOuts.SignOut(subject, sessionId);
    unstored.storeOrKeep(List.of(signOut), () -> end(signOut));
  }

  public void retrySignOuts() {
    unstored.retry(this::end);
  }

  private void end(UnstoredSignOuts.SignOut signOut) {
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
    store.atomically(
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
