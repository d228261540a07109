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
      show(visit, session, 200, Feedback.NONE, false);
    }
  }

  @Override
  public void post(Visit visit) throws IOException {
    ProviderSession session = session(visit);
    if (session == null) {
      return;
    }
    if (!visit.parameter("mail").isEmpty()) {
      Feedback sent = mail.send(visit, session, mail.addressToAdd(session));
      show(visit, session, sent.failed() ? 503 : 200, sent, !sent.failed());
    } else if (!visit.parameter("mail-code").isEmpty()) {
      confirmMail(visit, session);
    } else if (!visit.parameter("credential").isEmpty()) {
      Optional<Factor> passkey =
          passkeys.confirm(
              session,
              visit.parameter("challenge"),
              visit.parameter("credential"),
              visit.parameter("label"));
      add(visit, session, passkey, "This passkey was not accepted. Try again.");
    } else {
      add(
          visit,
          session,
          totp.confirm(session, visit.parameter("totp"), visit.parameter("code")),
          "This code is not right. Check that the phone's clock is, and try the next one.");
    }
  }

  private void confirmMail(Visit visit, ProviderSession session) throws IOException {
    Duration wait = attempts.make(Attempts.Kind.SECOND_FACTOR, session.subject());
    if (!wait.isZero()) {
      show(visit, session, 429, Feedback.error(visit.tooManyAttempts(wait)), true);
      return;
    }
    Optional<Factor> factor = mail.confirm(session, visit.parameter("mail-code"));
    factor.ifPresent(unused -> attempts.reset(Attempts.Kind.SECOND_FACTOR, session.subject()));
    add(visit, session, factor, "This code is not right, or was used already.");
  }

  private void add(Visit visit, ProviderSession session, Optional<Factor> factor, String error)
      throws IOException {
    if (factor.isEmpty()) {
      show(visit, session, 400, Feedback.error(error), !visit.parameter("mail-code").isEmpty());
      return;
    }
    List<String> recoveryCodes = factors.add(session.evidence(), factor.get()).orElse(null);
    if (recoveryCodes == null) {
      String text =
          "It was not added. You have it already, or have " + Factors.MOST_PER_PERSON + " factors.";
      show(visit, session, 409, Feedback.error(text), false);
      return;
    }
    visit.audit("account", session.subject(), Verdict.ALLOW, "factor_added");
    String next = Next.of(visit).url(realm);
    if (recoveryCodes.isEmpty()) {
      visit.redirect(next);
      return;
    }
    String method =
        switch (factor.get().kind()) {
          case TOTP -> "otp";
          case MAIL -> "email";
          case PASSKEY -> Passkeys.method(factor.get());
        };
    browsers.update(visit, session, session.evidence().withSecondFactor(method, realm.now()));
    visit.page(200, new RecoveryCodesView(recoveryCodes, next));
  }

  /** Null if the person has been sent elsewhere. */
  private @Nullable ProviderSession session(Visit visit) {
    Next here = Next.of(visit).via(Endpoints.ENROL);
    return steps
        .anySession(visit, here)
        .filter(
            session ->
                factors.any(session.subject())
                    ? steps.passes(visit, session, steps.toChangeCredentials(session), here)
                    : steps.mayAddFirstFactor(visit, session, here))
        .orElse(null);
  }

  private void show(
      Visit visit, ProviderSession session, int status, Feedback feedback, boolean mailSent)
      throws IOException {
    visit.page(
        status,
        new EnrolForm(
            visit.form(),
            session.login(),
            feedback,
            totp.offer(session, visit.parameter("totp")),
            mailSent ? null : passkeys.promptToAdd(session),
            mail.addressToAdd(session),
            mailSent));
  }
}
