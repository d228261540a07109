package dev.gatehouse.idp;

import dev.gatehouse.config.users.User;
import dev.gatehouse.config.users.Users;
import dev.gatehouse.directory.people.AllPeople;
import dev.gatehouse.directory.people.IdentifiedFileUsers;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.outside.ConnectedAccounts;
import dev.gatehouse.idp.session.Sessions;
import dev.gatehouse.idp.signin.Consents;
import dev.gatehouse.idp.token.Authorizations;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Ends the sessions and grants of people who have left the file, or whom a source has disabled. */
final class LeaverCleanup {
  private static final Logger LOG = LoggerFactory.getLogger(LeaverCleanup.class);

  private final IdpContext context;
  private final Sessions sessions;
  private final Authorizations authorizations;
  private final ConnectedAccounts accounts;
  private final Consents consents;
  private @Nullable Users reconciled;
  private Users seen;

  LeaverCleanup(
      IdpContext context,
      Sessions sessions,
      Authorizations authorizations,
      ConnectedAccounts accounts,
      Consents consents) {
    this.context = context;
    this.sessions = sessions;
    this.authorizations = authorizations;
    this.accounts = accounts;
    this.consents = consents;
    this.seen = context.stored().refresh();
  }

  /** After the file has changed, ends what belongs to people who have gone from it, for good. */
  void afterFileChange() {
    AllPeople people = context.people();
    context.forgetEarlierPeople();
    people.keepUp();
    IdentifiedFileUsers inFile = people.inFile();
    Users users = inFile.users();
    if (users.equals(reconciled)) {
      return;
    }
    Users stored = context.stored().refresh();
    Predicate<String> gone =
        subject ->
            stored.withSubject(subject) == null
                && !inFile.isInDoubt(subject)
                && people.withSubject(subject) == null;
    sessions.endInvalid();
    authorizations.revokeInvalid();
    // Factors stay: a slip in the file must not leave an account with a password alone.
    for (String subject : accounts.subjects().stream().filter(gone).toList()) {
      accounts.removeAll(subject);
      LOG.warn("{} has left the file, so their outside accounts are disconnected", subject);
    }
    consents.subjects().stream().filter(gone).forEach(consents::withdrawAll);
    // Or else taking them out of the file later would bring the older one back.
    for (User user : stored.all().stream().filter(people::hides).toList()) {
      context.stored().change(user.login(), hidden -> hidden.withDisabled(true));
      LOG.warn(
          "{} is in the file, so the one in the store is disabled; delete that with `gatehouse user remove`",
          user.login());
    }
    reconciled = users;
  }

  /**
   * A source disables people, and may bring them back, without ending their sessions, and clients
   * must hear of those.
   */
  void afterStoreChange() {
    Users stored = context.stored().refresh();
    Users before = seen;
    if (!stored.equals(before)
        && stored.all().stream()
            .anyMatch(user -> hasLostStanding(before.withSubject(user.subject()), user))) {
      sessions.endInvalid();
      authorizations.revokeInvalid();
    }
    seen = stored;
  }

  private static boolean hasLostStanding(@Nullable User before, User now) {
    return before != null
        && !before.disabled()
        && (now.disabled() || !now.epoch().equals(before.epoch()));
  }
}
