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
import dev.gatehouse.pages.Feedback;
import dev.gatehouse.pages.SecondFactorForm;
import dev.gatehouse.policy.decision.Verdict;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Asks a person who is signed in for one of their second factors. */
public record SecondFactorPage(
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
      show(exchange, session, 200, Feedback.NONE);
    }
  }

  @Override
  public void post(PageExchange exchange) throws IOException {
    ProviderSession session = session(exchange);
    if (session == null) {
      return;
    }
    if (!exchange.parameter("mail").isEmpty()) {
      Feedback sent = mail.send(exchange, session, mail.addressToUse(session));
      show(exchange, session, sent.failed() ? 503 : 200, sent);
    } else if (!exchange.parameter("credential").isEmpty()) {
      // A signature cannot be guessed, so someone who is guessing codes does not lock it out.
      conclude(
          exchange,
          session,
          passkeys
              .use(session, exchange.parameter("challenge"), exchange.parameter("credential"))
              .map(Passkeys::method),
          "This passkey was not accepted. Try again.");
    } else {
      checkCode(exchange, session);
    }
  }

  private void checkCode(PageExchange exchange, ProviderSession session) throws IOException {
    Duration wait = attempts.make(AttemptLimit.Kind.SECOND_FACTOR, session.subject());
    if (!wait.isZero()) {
      exchange.audit("second_factor", session.subject(), Verdict.DENY, "throttled");
      show(exchange, session, 429, Feedback.error(exchange.tooManyAttempts(wait)));
      return;
    }
    Optional<String> method = methodOf(session, exchange.parameter("code"));
    if (method.isPresent()) {
      attempts.reset(AttemptLimit.Kind.SECOND_FACTOR, session.subject());
    }
    conclude(exchange, session, method, "This code is not right, or was used already.");
  }

  private Optional<String> methodOf(ProviderSession session, String code) {
    if (totp.spend(session.subject(), code)) {
      return Optional.of("otp");
    }
    if (mail.spend(session, mail.addressToUse(session), code)) {
      return Optional.of("email");
    }
    return factors.spendRecoveryCode(session.subject(), code)
        ? Optional.of("recovery")
        : Optional.empty();
  }

  private void conclude(
      PageExchange exchange, ProviderSession session, Optional<String> method, String error)
      throws IOException {
    if (method.isEmpty()) {
      exchange.audit("second_factor", session.subject(), Verdict.DENY, "wrong_factor");
      show(exchange, session, 401, Feedback.error(error));
      return;
    }
    exchange.audit("second_factor", session.subject(), Verdict.ALLOW, method.get() + "_accepted");
    browsers.update(
        exchange, session, session.proof().withSecondFactor(method.get(), context.now()));
    exchange.redirect(NextStep.of(exchange).afterSecondFactor().url(context));
  }

  /** Null if the person has been sent elsewhere. */
  private @Nullable ProviderSession session(PageExchange exchange) {
    NextStep next = NextStep.of(exchange);
    ProviderSession session = steps.anySession(exchange, next).orElse(null);
    if (session != null && !factors.any(session.subject())) {
      exchange.redirect(next.url(context));
      return null;
    }
    return session;
  }

  private void show(PageExchange exchange, ProviderSession session, int status, Feedback feedback)
      throws IOException {
    exchange.page(
        status,
        new SecondFactorForm(
            exchange.form(),
            session.login(),
            feedback,
            !factors.of(session.subject(), Factor.Kind.TOTP).isEmpty(),
            mail.addressToUse(session),
            passkeys.promptToUse(session),
            context.url(Endpoints.LOGOUT)));
  }
}
