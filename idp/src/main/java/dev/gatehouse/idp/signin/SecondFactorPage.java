package dev.gatehouse.idp.signin;

import dev.gatehouse.idp.factor.Factor;
import dev.gatehouse.idp.factor.Factors;
import dev.gatehouse.idp.factor.MailCodes;
import dev.gatehouse.idp.factor.Passkeys;
import dev.gatehouse.idp.factor.Totp;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Page;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.realm.Visit;
import dev.gatehouse.idp.session.Browsers;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.idp.ticket.Attempts;
import dev.gatehouse.pages.Feedback;
import dev.gatehouse.pages.SecondFactorForm;
import dev.gatehouse.policy.decision.Verdict;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Asks a person who is signed in for one of their second factors. */
public record SecondFactorPage(
    Realm realm,
    Steps steps,
    Browsers browsers,
    Attempts attempts,
    Factors factors,
    Totp totp,
    Passkeys passkeys,
    MailCodes mail)
    implements Page {

  @Override
  public void get(Visit visit) throws IOException {
    ProviderSession session = session(visit);
    if (session != null) {
      show(visit, session, 200, Feedback.NONE);
    }
  }

  @Override
  public void post(Visit visit) throws IOException {
    ProviderSession session = session(visit);
    if (session == null) {
      return;
    }
    if (!visit.parameter("mail").isEmpty()) {
      Feedback sent = mail.send(visit, session, mail.addressToUse(session));
      show(visit, session, sent.failed() ? 503 : 200, sent);
    } else if (!visit.parameter("credential").isEmpty()) {
      // A signature cannot be guessed, so someone who is guessing codes does not lock it out.
      conclude(
          visit,
          session,
          passkeys
              .use(session, visit.parameter("challenge"), visit.parameter("credential"))
              .map(Passkeys::method),
          "This passkey was not accepted. Try again.");
    } else {
      checkCode(visit, session);
    }
  }

  private void checkCode(Visit visit, ProviderSession session) throws IOException {
    Duration wait = attempts.make(Attempts.Kind.SECOND_FACTOR, session.subject());
    if (!wait.isZero()) {
      visit.audit("second_factor", session.subject(), Verdict.DENY, "throttled");
      show(visit, session, 429, Feedback.error(visit.tooManyAttempts(wait)));
      return;
    }
    Optional<String> method = methodOf(session, visit.parameter("code"));
    if (method.isPresent()) {
      attempts.reset(Attempts.Kind.SECOND_FACTOR, session.subject());
    }
    conclude(visit, session, method, "This code is not right, or was used already.");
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

  private void conclude(Visit visit, ProviderSession session, Optional<String> method, String error)
      throws IOException {
    if (method.isEmpty()) {
      visit.audit("second_factor", session.subject(), Verdict.DENY, "wrong_factor");
      show(visit, session, 401, Feedback.error(error));
      return;
    }
    visit.audit("second_factor", session.subject(), Verdict.ALLOW, method.get() + "_accepted");
    browsers.update(visit, session, session.evidence().withSecondFactor(method.get(), realm.now()));
    visit.redirect(Next.of(visit).afterSecondFactor().url(realm));
  }

  /** Null if the person has been sent elsewhere. */
  private @Nullable ProviderSession session(Visit visit) {
    Next next = Next.of(visit);
    ProviderSession session = steps.anySession(visit, next).orElse(null);
    if (session != null && !factors.any(session.subject())) {
      visit.redirect(next.url(realm));
      return null;
    }
    return session;
  }

  private void show(Visit visit, ProviderSession session, int status, Feedback feedback)
      throws IOException {
    visit.page(
        status,
        new SecondFactorForm(
            visit.form(),
            session.login(),
            feedback,
            !factors.of(session.subject(), Factor.Kind.TOTP).isEmpty(),
            mail.addressToUse(session),
            passkeys.promptToUse(session),
            realm.url(Endpoints.LOGOUT)));
  }
}
