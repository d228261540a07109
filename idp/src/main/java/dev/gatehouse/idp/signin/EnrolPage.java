package dev.gatehouse.idp.signin;

import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.Page;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.factor.Factor;
import dev.gatehouse.idp.factor.Factors;
import dev.gatehouse.idp.factor.MailCodes;
import dev.gatehouse.idp.factor.Passkeys;
import dev.gatehouse.idp.factor.Totp;
import dev.gatehouse.idp.session.BrowserSessions;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.idp.ticket.AttemptLimit;
import dev.gatehouse.pages.EnrolForm;
import dev.gatehouse.pages.Feedback;
import dev.gatehouse.pages.RecoveryCodesView;
import dev.gatehouse.policy.decision.Verdict;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Adds a second factor. The first needs a recent sign-in; any further one needs a second factor.
 */
public record EnrolPage(
    IdpContext context,
    SignInSteps steps,
    BrowserSessions browsers,
    AttemptLimit attempts,
    Factors factors,
    Totp totp,
    Passkeys passkeys,
    MailCodes mail)
    implements Page {

  @Override
  public void get(PageExchange exchange) throws IOException {
    ProviderSession session = session(exchange);
    if (session != null) {
      show(exchange, session, 200, Feedback.NONE, false);
    }
  }

  @Override
  public void post(PageExchange exchange) throws IOException {
    ProviderSession session = session(exchange);
    if (session == null) {
      return;
    }
    if (!exchange.parameter("mail").isEmpty()) {
      Feedback sent = mail.send(exchange, session, mail.addressToAdd(session));
      show(exchange, session, sent.failed() ? 503 : 200, sent, !sent.failed());
    } else if (!exchange.parameter("mail-code").isEmpty()) {
      confirmMail(exchange, session);
    } else if (!exchange.parameter("credential").isEmpty()) {
      Optional<Factor> passkey =
          passkeys.confirm(
              session,
              exchange.parameter("challenge"),
              exchange.parameter("credential"),
              exchange.parameter("label"));
      add(exchange, session, passkey, "This passkey was not accepted. Try again.");
    } else {
      add(
          exchange,
          session,
          totp.confirm(session, exchange.parameter("totp"), exchange.parameter("code")),
          "This code is not right. Check that the phone's clock is, and try the next one.");
    }
  }

  private void confirmMail(PageExchange exchange, ProviderSession session) throws IOException {
    Duration wait = attempts.make(AttemptLimit.Kind.SECOND_FACTOR, session.subject());
    if (!wait.isZero()) {
      show(exchange, session, 429, Feedback.error(exchange.tooManyAttempts(wait)), true);
      return;
    }
    Optional<Factor> factor = mail.confirm(session, exchange.parameter("mail-code"));
    factor.ifPresent(unused -> attempts.reset(AttemptLimit.Kind.SECOND_FACTOR, session.subject()));
    add(exchange, session, factor, "This code is not right, or was used already.");
  }

  private void add(
      PageExchange exchange, ProviderSession session, Optional<Factor> factor, String error)
      throws IOException {
    if (factor.isEmpty()) {
      show(
          exchange,
          session,
          400,
          Feedback.error(error),
          !exchange.parameter("mail-code").isEmpty());
      return;
    }
    List<String> recoveryCodes = factors.add(session.proof(), factor.get()).orElse(null);
    if (recoveryCodes == null) {
      String text =
          "It was not added. You have it already, or have " + Factors.MOST_PER_PERSON + " factors.";
      show(exchange, session, 409, Feedback.error(text), false);
      return;
    }
    exchange.audit("account", session.subject(), Verdict.ALLOW, "factor_added");
    String next = NextStep.of(exchange).url(context);
    if (recoveryCodes.isEmpty()) {
      exchange.redirect(next);
      return;
    }
    String method =
        switch (factor.get().kind()) {
          case TOTP -> "otp";
          case MAIL -> "email";
          case PASSKEY -> Passkeys.method(factor.get());
        };
    browsers.update(exchange, session, session.proof().withSecondFactor(method, context.now()));
    exchange.page(200, new RecoveryCodesView(recoveryCodes, next));
  }

  /** Null if the person has been sent elsewhere. */
  private @Nullable ProviderSession session(PageExchange exchange) {
    NextStep here = NextStep.of(exchange).via(Endpoints.ENROL);
    return steps
        .anySession(exchange, here)
        .filter(
            session ->
                factors.any(session.subject())
                    ? steps.passes(exchange, session, steps.toChangeCredentials(session), here)
                    : steps.mayAddFirstFactor(exchange, session, here))
        .orElse(null);
  }

  private void show(
      PageExchange exchange,
      ProviderSession session,
      int status,
      Feedback feedback,
      boolean mailSent)
      throws IOException {
    exchange.page(
        status,
        new EnrolForm(
            exchange.form(),
            session.login(),
            feedback,
            totp.offer(session, exchange.parameter("totp")),
            mailSent ? null : passkeys.promptToAdd(session),
            mail.addressToAdd(session),
            mailSent));
  }
}
