package dev.gatehouse.idp.account;

import dev.gatehouse.config.idp.OutsideProvider;
import dev.gatehouse.idp.client.Clients;
import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.Page;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.factor.Factor;
import dev.gatehouse.idp.factor.Factors;
import dev.gatehouse.idp.outside.ConnectedAccounts;
import dev.gatehouse.idp.outside.OutsideSignIn;
import dev.gatehouse.idp.session.LogoutNotifier;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.idp.session.Revocations;
import dev.gatehouse.idp.session.Sessions;
import dev.gatehouse.idp.signin.Consents;
import dev.gatehouse.idp.signin.NextStep;
import dev.gatehouse.idp.signin.SignInSteps;
import dev.gatehouse.idp.token.Authorizations;
import dev.gatehouse.pages.AccountView;
import dev.gatehouse.pages.Feedback;
import dev.gatehouse.pages.RecoveryCodesView;
import dev.gatehouse.policy.decision.Verdict;
import java.io.IOException;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** A person's factors, sessions, applications and outside accounts, with a button for each. */
public record AccountPage(
    IdpContext context,
    SignInSteps steps,
    Factors factors,
    Sessions sessions,
    Authorizations authorizations,
    Revocations revocations,
    LogoutNotifier notifier,
    Clients clients,
    Consents consents,
    ConnectedAccounts accounts,
    OutsideSignIn outside)
    implements Page {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("d MMM yyyy, HH:mm 'UTC'", Locale.ENGLISH)
          .withZone(ZoneOffset.UTC);

  @Override
  public void get(PageExchange exchange) throws IOException {
    ProviderSession session =
        steps.require(exchange, SignInSteps.Demand.SIGNED_IN, NextStep.ACCOUNT).orElse(null);
    if (session != null) {
      show(exchange, session, Feedback.NONE);
    }
  }

  @Override
  public void post(PageExchange exchange) throws IOException {
    ProviderSession session =
        steps.require(exchange, SignInSteps.Demand.SIGNED_IN, NextStep.ACCOUNT).orElse(null);
    if (session == null) {
      return;
    }
    String subject = session.subject();
    if (!exchange.parameter("end-others").isEmpty()) {
      revocations.endOtherSessions(subject, session.id());
      done(exchange, session, "sessions_ended", "Your other sessions have ended.");
    } else if (sessions.ids(subject).contains(exchange.parameter("end-session"))) {
      sessions.end(subject, exchange.parameter("end-session"));
      done(exchange, session, "sessions_ended", "The session has ended.");
    } else if (applicationIds(subject).contains(exchange.parameter("revoke"))) {
      consents.withdraw(subject, exchange.parameter("revoke"));
      authorizations.revoke(subject, exchange.parameter("revoke"));
      done(exchange, session, "access_revoked", "The application no longer has access.");
    } else if (steps.passes(
        exchange, session, steps.toChangeCredentials(session), NextStep.ACCOUNT)) {
      changeCredentials(exchange, session);
    }
  }

  private void changeCredentials(PageExchange exchange, ProviderSession session)
      throws IOException {
    String subject = session.subject();
    Optional<Factor> factor =
        factors.of(subject).stream()
            .filter(own -> own.id().equals(exchange.parameter("remove-factor")))
            .findFirst();
    if (factor.isPresent()) {
      factors.remove(subject, factor.get());
      done(exchange, session, "factor_removed", "The factor is removed.");
    } else if (!exchange.parameter("new-codes").isEmpty() && factors.any(subject)) {
      exchange.audit("account", subject, Verdict.ALLOW, "recovery_codes_replaced");
      exchange.page(
          200,
          new RecoveryCodesView(factors.newRecoveryCodes(subject), NextStep.ACCOUNT.url(context)));
    } else if (!exchange.parameter("connect").isEmpty()) {
      outside.connect(exchange, exchange.parameter("connect"), session);
    } else if (accounts.issuers(subject).contains(exchange.parameter("disconnect"))
        && canDisconnect(session)) {
      accounts.remove(subject, exchange.parameter("disconnect"));
      sessions.endInvalid(subject);
      authorizations.revokeDisconnected(subject);
      done(exchange, session, "upstream_disconnected", "The account is disconnected.");
    } else {
      show(exchange, session, Feedback.error("That is no longer there."));
    }
  }

  /** A person's last way in stays. */
  private boolean canDisconnect(ProviderSession session) {
    return session.user().password() != null || accounts.issuers(session.subject()).size() > 1;
  }

  private void done(PageExchange exchange, ProviderSession session, String reason, String text)
      throws IOException {
    notifier.tellGateway();
    exchange.audit("account", session.subject(), Verdict.ALLOW, reason);
    show(exchange, session, Feedback.notice(text));
  }

  private void show(PageExchange exchange, ProviderSession session, Feedback feedback)
      throws IOException {
    String subject = session.subject();
    exchange.page(
        200,
        new AccountView(
            exchange.form(),
            session.login(),
            feedback,
            PasswordPages.canChange(context, session.user()) ? context.url(Endpoints.PASSWORD) : "",
            context.url(Endpoints.ENROL),
            context.url(Endpoints.LOGOUT),
            factors.of(subject).stream().map(AccountPage::item).toList(),
            factors.recoveryCodesLeft(subject),
            sessions.of(subject).stream().map(row -> item(row, session)).toList(),
            applicationIds(subject).stream()
                .flatMap(id -> clients.find(id).stream())
                .map(
                    client ->
                        new AccountView.Item(client.label(), "", "Revoke", "revoke", client.id()))
                .toList(),
            context.idp().upstreams().stream().map(provider -> item(provider, session)).toList()));
  }

  private Set<String> applicationIds(String subject) {
    Set<String> ids = new TreeSet<>(consents.clients(subject));
    ids.addAll(authorizations.lastingClients(subject));
    return ids;
  }

  private static AccountView.Item item(Factor factor) {
    String kind = factor.kind() == Factor.Kind.PASSKEY ? "Passkey, added " : "Added ";
    return new AccountView.Item(
        factor.label(),
        kind + TIME.format(factor.created()),
        "Remove",
        "remove-factor",
        factor.id());
  }

  private static AccountView.Item item(Sessions.Row row, ProviderSession own) {
    boolean current = row.id().equals(own.id());
    return new AccountView.Item(
        current ? "This browser" : BrowserNames.of(row.browser()),
        "From " + row.address() + ", since " + TIME.format(row.started()),
        current ? "" : "End",
        "end-session",
        row.id());
  }

  private AccountView.Item item(OutsideProvider provider, ProviderSession session) {
    return accounts.issuers(session.subject()).contains(provider.issuer())
        ? new AccountView.Item(
            provider.label(),
            "Connected",
            canDisconnect(session) ? "Disconnect" : "",
            "disconnect",
            provider.issuer())
        : new AccountView.Item(
            provider.label(), "Not connected", "Connect", "connect", provider.name());
  }
}
