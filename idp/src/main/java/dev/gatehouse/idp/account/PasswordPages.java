package dev.gatehouse.idp.account;

import dev.gatehouse.config.PasswordHash;
import dev.gatehouse.config.Secrets;
import dev.gatehouse.config.User;
import dev.gatehouse.idp.password.NewPasswords;
import dev.gatehouse.idp.password.PasswordCheck;
import dev.gatehouse.idp.password.Passwords;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Evidence;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.realm.Visit;
import dev.gatehouse.idp.session.Announcer;
import dev.gatehouse.idp.session.Browsers;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.idp.session.Revocations;
import dev.gatehouse.idp.signin.Next;
import dev.gatehouse.idp.signin.Steps;
import dev.gatehouse.idp.ticket.Tickets;
import dev.gatehouse.pages.Feedback;
import dev.gatehouse.pages.Message;
import dev.gatehouse.pages.PasswordForm;
import dev.gatehouse.policy.decision.Verdict;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;

/**
 * Sets the password of someone in the store: by an invitation's link, or when they know the current
 * one.
 */
public record PasswordPages(
    Realm realm,
    Steps steps,
    Browsers browsers,
    Revocations revocations,
    Announcer announcer,
    PasswordCheck check,
    Passwords passwords) {

  /** It is void once the person's password has changed. */
  private record Invitation(String subject, String stamp) {}

  /** A link that sets this person's password once. It replaces any earlier one. */
  public String invite(User user) {
    String token = Secrets.token();
    revocations
        .tickets()
        .issue(
            Tickets.Kind.INVITATION,
            token,
            user.subject(),
            new Invitation(user.subject(), user.stamp()));
    return realm.url(Endpoints.INVITATION) + "?token=" + token;
  }

  public void invitation(Visit visit) throws IOException {
    Tickets tickets = revocations.tickets();
    String token = visit.parameter("token");
    User user =
        tickets
            .peek(Tickets.Kind.INVITATION, token, Invitation.class)
            .flatMap(invitation -> realm.current(invitation.subject(), invitation.stamp()))
            .orElse(null);
    if (user == null) {
      showSpent(visit);
      return;
    }
    Optional<PasswordHash> hash = chosen(visit, user, false);
    if (hash.isEmpty()) {
      return;
    }
    boolean first =
        realm
            .store()
            .exclusively(
                () ->
                    tickets.spend(Tickets.Kind.INVITATION, token, Invitation.class).isPresent()
                        && set(user, hash.get(), ""));
    if (!first) {
      showSpent(visit);
      return;
    }
    announcer.tellGateway();
    visit.audit("account", user.subject(), Verdict.ALLOW, "password_set");
    String start =
        realm.settings().applications().stream()
            .findFirst()
            .map(application -> application.origin() + "/")
            .orElse(Next.ACCOUNT.url(realm));
    visit.message(
        200,
        "Your password is set",
        "You can sign in now, as " + user.login() + ".",
        new Message.Link("Continue", start));
  }

  private static void showSpent(Visit visit) throws IOException {
    visit.message(
        400,
        "This invitation is not valid",
        "It was used already, or has expired. Ask your administrator for a new one.");
  }

  public static boolean canChange(Realm realm, User user) {
    return user.password() != null && !realm.isInFile(user.login());
  }

  public void change(Visit visit) throws IOException {
    Next here = new Next(Endpoints.PASSWORD, Map.of());
    ProviderSession session = steps.require(visit, Steps.Demand.SIGNED_IN, here).orElse(null);
    if (session == null) {
      return;
    }
    User user = session.user();
    if (!canChange(realm, user)) {
      visit.message(403, "Your password is set elsewhere", "Only an administrator can set it.");
      return;
    }
    // The form itself asks for the first factor.
    Steps.Demand demand = steps.toChangeCredentials(session);
    if ((demand.secondFactor() && !steps.passes(visit, session, demand, here))
        || !knowsCurrent(visit, user)) {
      return;
    }
    Optional<PasswordHash> hash = chosen(visit, user, true);
    if (hash.isPresent()) {
      Evidence renewed = session.evidence().withStamp(user.withPassword(hash.get()).stamp());
      boolean changed =
          realm
              .store()
              .atomically(
                  () -> {
                    boolean done = set(user, hash.get(), session.id());
                    if (done) {
                      browsers.update(visit, session, renewed);
                    }
                    return done;
                  });
      if (!changed) {
        visit.message(
            409,
            "Your password is not changed",
            "Your account has been changed meanwhile. Sign in again.");
        return;
      }
      announcer.tellGateway();
      visit.audit("account", user.subject(), Verdict.ALLOW, "password_changed");
      visit.message(
          200,
          "Your password is changed",
          "Your other sessions have ended.",
          new Message.Link("Continue", Next.ACCOUNT.url(realm)));
    }
  }

  private boolean knowsCurrent(Visit visit, User user) throws IOException {
    if (!isPost(visit)) {
      return true;
    }
    PasswordCheck.Result result = check.check(visit, user.login(), visit.parameter("current"));
    if (result instanceof PasswordCheck.Throttled throttled) {
      show(visit, 429, user, true, visit.tooManyAttempts(throttled.retryAfter()));
    } else if (result instanceof PasswordCheck.Wrong) {
      show(visit, 401, user, true, "The current password is not right.");
    }
    return result instanceof PasswordCheck.Accepted;
  }

  /** The new password's hash. If there is none that will do, the form has been shown. */
  private Optional<PasswordHash> chosen(Visit visit, User user, boolean change) throws IOException {
    String password = visit.parameter("password");
    Optional<String> objection =
        password.equals(visit.parameter("again"))
            ? NewPasswords.objection(password, user.login())
            : Optional.of("The two passwords differ.");
    if (isPost(visit) && objection.isEmpty()) {
      return Optional.of(passwords.newHash(password));
    }
    show(visit, isPost(visit) ? 400 : 200, user, change, isPost(visit) ? objection.orElse("") : "");
    return Optional.empty();
  }

  /**
   * False if someone else has set the password or disabled the person since {@code user} was read.
   */
  private boolean set(User user, PasswordHash hash, String keptSession) {
    boolean done =
        realm
            .stored()
            .changeIf(
                user.login(),
                now -> now.stamp().equals(user.stamp()),
                old -> old.withPassword(hash));
    if (done) {
      revocations.endAllBut(user.subject(), keptSession);
    }
    return done;
  }

  private static boolean isPost(Visit visit) {
    return visit.request().getMethod().equals("POST");
  }

  private static void show(Visit visit, int status, User user, boolean change, String error)
      throws IOException {
    visit.page(
        status,
        new PasswordForm(
            visit.form(), user.login(), change, NewPasswords.SHORTEST, Feedback.error(error)));
  }
}
