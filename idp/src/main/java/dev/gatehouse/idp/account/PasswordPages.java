package dev.gatehouse.idp.account;

import dev.gatehouse.config.keys.PasswordHash;
import dev.gatehouse.config.users.User;
import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.core.SignInProof;
import dev.gatehouse.idp.password.NewPasswords;
import dev.gatehouse.idp.password.PasswordCheck;
import dev.gatehouse.idp.password.Passwords;
import dev.gatehouse.idp.session.BrowserSessions;
import dev.gatehouse.idp.session.LogoutNotifier;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.idp.session.Revocations;
import dev.gatehouse.idp.signin.NextStep;
import dev.gatehouse.idp.signin.SignInSteps;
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
    IdpContext context,
    SignInSteps steps,
    BrowserSessions browsers,
    Invitations invitations,
    Revocations revocations,
    LogoutNotifier notifier,
    PasswordCheck check,
    Passwords passwords) {

  public void invitation(PageExchange exchange) throws IOException {

    String token = exchange.parameter("token");
    User user = invitations.invited(token).orElse(null);
    if (user == null) {
      showSpent(exchange);
      return;
    }
    Optional<PasswordHash> hash = chosen(exchange, user, false);
    if (hash.isEmpty()) {
      return;
    }
    boolean first =
        context.store().exclusively(() -> invitations.spend(token) && set(user, hash.get(), ""));
    if (!first) {
      showSpent(exchange);
      return;
    }
    notifier.tellGateway();
    exchange.audit("account", user.subject(), Verdict.ALLOW, "password_set");
    String start =
        context.settings().applications().stream()
            .findFirst()
            .map(application -> application.origin() + "/")
            .orElse(NextStep.ACCOUNT.url(context));
    exchange.message(
        200,
        "Your password is set",
        "You can sign in now, as " + user.login() + ".",
        new Message.Link("Continue", start));
  }

  private static void showSpent(PageExchange exchange) throws IOException {
    exchange.message(
        400,
        "This invitation is not valid",
        "It was used already, or has expired. Ask your administrator for a new one.");
  }

  static boolean canChange(IdpContext context, User user) {
    return user.password() != null && !context.isInFile(user.login());
  }

  public void change(PageExchange exchange) throws IOException {
    NextStep here = new NextStep(Endpoints.PASSWORD, Map.of());
    ProviderSession session =
        steps.require(exchange, SignInSteps.Demand.SIGNED_IN, here).orElse(null);
    if (session == null) {
      return;
    }
    User user = session.user();
    if (!canChange(context, user)) {
      exchange.message(403, "Your password is set elsewhere", "Only an administrator can set it.");
      return;
    }
    // The form itself asks for the first factor.
    SignInSteps.Demand demand = steps.toChangeCredentials(session);
    if ((demand.secondFactor() && !steps.passes(exchange, session, demand, here))
        || !knowsCurrent(exchange, user)) {
      return;
    }
    Optional<PasswordHash> hash = chosen(exchange, user, true);
    if (hash.isPresent()) {
      SignInProof renewed = session.proof().withStamp(user.withPassword(hash.get()).stamp());
      boolean changed =
          context
              .store()
              .atomically(
                  () -> {
                    boolean done = set(user, hash.get(), session.id());
                    if (done) {
                      browsers.update(exchange, session, renewed);
                    }
                    return done;
                  });
      if (!changed) {
        exchange.message(
            409,
            "Your password is not changed",
            "Your account has been changed meanwhile. Sign in again.");
        return;
      }
      notifier.tellGateway();
      exchange.audit("account", user.subject(), Verdict.ALLOW, "password_changed");
      exchange.message(
          200,
          "Your password is changed",
          "Your other sessions have ended.",
          new Message.Link("Continue", NextStep.ACCOUNT.url(context)));
    }
  }

  private boolean knowsCurrent(PageExchange exchange, User user) throws IOException {
    if (!isPost(exchange)) {
      return true;
    }
    PasswordCheck.Result result =
        check.check(exchange, user.login(), exchange.parameter("current"));
    if (result instanceof PasswordCheck.Throttled throttled) {
      show(exchange, 429, user, true, exchange.tooManyAttempts(throttled.retryAfter()));
    } else if (result instanceof PasswordCheck.Wrong) {
      show(exchange, 401, user, true, "The current password is not right.");
    }
    return result instanceof PasswordCheck.Accepted;
  }

  /** The new password's hash. If there is none that will do, the form has been shown. */
  private Optional<PasswordHash> chosen(PageExchange exchange, User user, boolean change)
      throws IOException {
    String password = exchange.parameter("password");
    Optional<String> fault =
        password.equals(exchange.parameter("again"))
            ? NewPasswords.fault(password, user.login())
            : Optional.of("The two passwords differ.");
    if (isPost(exchange) && fault.isEmpty()) {
      return Optional.of(passwords.newHash(password));
    }
    show(
        exchange,
        isPost(exchange) ? 400 : 200,
        user,
        change,
        isPost(exchange) ? fault.orElse("") : "");
    return Optional.empty();
  }

  /**
   * False if someone else has set the password or disabled the person since {@code user} was read.
   */
  private boolean set(User user, PasswordHash hash, String keptSession) {
    boolean done =
        context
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

  private static boolean isPost(PageExchange exchange) {
    return exchange.request().getMethod().equals("POST");
  }

  private static void show(
      PageExchange exchange, int status, User user, boolean change, String error)
      throws IOException {
    exchange.page(
        status,
        new PasswordForm(
            exchange.form(), user.login(), change, NewPasswords.SHORTEST, Feedback.error(error)));
  }
}
