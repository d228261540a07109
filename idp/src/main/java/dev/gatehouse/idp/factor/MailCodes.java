package dev.gatehouse.idp.factor;

import com.google.common.base.Throwables;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.config.smtp.Smtp;
import dev.gatehouse.directory.mail.Mailer;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.idp.ticket.AttemptLimit;
import dev.gatehouse.idp.ticket.Tickets;
import dev.gatehouse.idp.ticket.TypedCodes;
import dev.gatehouse.pages.Feedback;
import jakarta.mail.MessagingException;
import java.time.Duration;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One-time codes by e-mail. Each works for ten minutes, in the session that asked for it. */
public final class MailCodes {
  private static final Logger LOG = LoggerFactory.getLogger(MailCodes.class);

  private final IdpContext context;
  private final Factors factors;
  private final Tickets tickets;
  private final AttemptLimit attempts;
  private final Mailer mailer = new Mailer();

  public MailCodes(IdpContext context, Factors factors, Tickets tickets, AttemptLimit attempts) {
    this.context = context;
    this.factors = factors;
    this.tickets = tickets;
    this.attempts = attempts;
  }

  /** The person's address if they can add it as a factor, or else the empty string. */
  public String addressToAdd(ProviderSession session) {
    return isEnrolled(session) ? "" : reachable(session);
  }

  /**
   * The address if it is their factor. A changed one is not, since a first factor may have changed
   * it.
   */
  public String addressToUse(ProviderSession session) {
    return isEnrolled(session) ? reachable(session) : "";
  }

  private String reachable(ProviderSession session) {
    return context.settings().smtp() == null ? "" : session.user().person().email();
  }

  private boolean isEnrolled(ProviderSession session) {
    return factors.of(session.subject(), Factor.Kind.MAIL).stream()
        .anyMatch(factor -> factor.content().equals(session.user().person().email()));
  }

  /** Sends a code, and says how that went. */
  public Feedback send(PageExchange exchange, ProviderSession session, String address) {
    Smtp smtp = context.settings().smtp();
    if (smtp == null || address.isEmpty()) {
      return Feedback.error("Codes by e-mail cannot be used here.");
    }
    Duration wait = attempts.make(AttemptLimit.Kind.MAIL, session.subject());
    if (!wait.isZero()) {
      return Feedback.error(exchange.tooManyAttempts(wait));
    }
    String code = TypedCodes.digits(8);
    String site = context.issuer().origin().host();
    tickets.issue(Tickets.Kind.MAIL_CODE, session.id() + address + code, session.subject(), "");
    try {
      mailer.send(
          smtp,
          address,
          "Your code for " + site,
          """
          Your code is %s

          It confirms a sign-in as %s at %s, and works for 10 minutes.
          If you did not ask for it, someone else has your password. Tell your administrator.
          """
              .formatted(code, session.login(), site));
      return Feedback.notice("A code is on its way to " + address + ".");
    } catch (MessagingException e) {
      LOG.warn(
          "a code could not be sent through {}: {}",
          smtp,
          String.valueOf(Throwables.getRootCause(e).getMessage()).replaceAll("\\s+", " "));
      return Feedback.error(
          "The e-mail could not be sent. Try again later, or choose another way.");
    }
  }

  public boolean spend(ProviderSession session, String address, String code) {
    boolean right =
        !address.isEmpty()
            && tickets
                .spend(
                    Tickets.Kind.MAIL_CODE,
                    session.id() + address + TypedCodes.bare(code),
                    String.class)
                .isPresent();
    if (right) {
      attempts.reset(AttemptLimit.Kind.MAIL, session.subject());
    }
    return right;
  }

  /** The factor to add, if the code shows that the person reads mail at their address. */
  public Optional<Factor> confirm(ProviderSession session, String code) {
    String address = addressToAdd(session);
    return spend(session, address, code)
        ? Optional.of(
            new Factor(
                Secrets.token(),
                Factor.Kind.MAIL,
                "Codes to " + address,
                address,
                0,
                context.now()))
        : Optional.empty();
  }
}
