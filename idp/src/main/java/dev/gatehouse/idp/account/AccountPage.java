package dev.gatehouse.idp.account;

import dev.gatehouse.config.provider.OutsideProvider;
import dev.gatehouse.idp.client.Clients;
import dev.gatehouse.idp.factor.Factor;
import dev.gatehouse.idp.factor.Factors;
import dev.gatehouse.idp.outside.Links;
import dev.gatehouse.idp.outside.OutsideSignIn;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Page;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.realm.Visit;
import dev.gatehouse.idp.session.Announcer;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.idp.session.Revocations;
import dev.gatehouse.idp.session.Sessions;
import dev.gatehouse.idp.signin.Consents;
import dev.gatehouse.idp.signin.Next;
import dev.gatehouse.idp.signin.Steps;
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
    Realm realm,
    Steps steps,
    Factors factors,
    Revocations revocations,
    Announcer announcer,
    Clients clients,
    Consents consents,
    Links links,
    OutsideSignIn outside)
    implements Page {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("d MMM yyyy, HH:mm 'UTC'", Locale.ENGLISH)
          .withZone(ZoneOffset.UTC);

  @Override
  public void get(Visit visit) throws IOException {
    ProviderSession session =
        steps.require(visit, Steps.Demand.SIGNED_IN, Next.ACCOUNT).orElse(null);
    if (session != null) {
      show(visit, session, Feedback.NONE);
    }
  }

  @Override
  public void post(Visit visit) throws IOException {
    ProviderSession session =
        steps.require(visit, Steps.Demand.SIGNED_IN, Next.ACCOUNT).orElse(null);
    if (session == null) {
      return;
    }
    String subject = session.subject();
    if (!visit.parameter("end-others").isEmpty()) {
      revocations.endOtherSessions(subject, session.id());
      done(visit, session, "sessions_ended", "Your other sessions have ended.");
    } else if (revocations.sessions().ids(subject).contains(visit.parameter("end-session"))) {
      revocations.sessions().end(subject, visit.parameter("end-session"));
      done(visit, session, "sessions_ended", "The session has ended.");
    } else if (applicationIds(subject).contains(visit.parameter("revoke"))) {
      consents.withdraw(subject, visit.parameter("revoke"));
      revocations.authorizations().revoke(subject, visit.parameter("revoke"));
      done(visit, session, "access_revoked", "The application no longer has access.");
    } else if (steps.passes(visit, session, steps.toChangeCredentials(session), Next.ACCOUNT)) {
      changeCredentials(visit, session);
    }
  }

  private void changeCredentials(Visit visit, ProviderSession session) throws IOException {
    String subject = session.subject();
    Optional<Factor> factor =
        factors.of(subject).stream()
            .filter(own -> own.id().equals(visit.parameter("remove-factor")))
            .findFirst();
    if (factor.isPresent()) {
      factors.remove(subject, factor.get());
      done(visit, session, "factor_removed", "The factor is removed.");
    } else if (!visit.parameter("new-codes").isEmpty() && factors.any(subject)) {
      visit.audit("account", subject, Verdict.ALLOW, "recovery_codes_replaced");
      visit.page(
          200, new RecoveryCodesView(factors.newRecoveryCodes(subject), Next.ACCOUNT.url(realm)));
    } else if (!visit.parameter("connect").isEmpty()) {
      outside.connect(visit, visit.parameter("connect"), session);
    } else if (links.issuers(subject).contains(visit.parameter("disconnect"))
        && canDisconnect(session)) {
      links.remove(subject, visit.parameter("disconnect"));
      revocations.sessions().endVoid(subject);
      revocations.authorizations().revokeDisconnected(subject);
      done(visit, session, "upstream_disconnected", "The account is disconnected.");
    } else {
      show(visit, session, Feedback.error("That is no longer there."));
    }
  }

  /** A person's last way in stays. */
  private boolean canDisconnect(ProviderSession session) {
    return session.user().password() != null || links.issuers(session.subject()).size() > 1;
  }

  private void done(Visit visit, ProviderSession session, String reason, String text)
      throws IOException {
    announcer.tellGateway();
    visit.audit("account", session.subject(), Verdict.ALLOW, reason);
    show(visit, session, Feedback.notice(text));
  }

  private void show(Visit visit, ProviderSession session, Feedback feedback) throws IOException {
    String subject = session.subject();
    visit.page(
        200,
        new AccountView(
            visit.form(),
            session.login(),
            feedback,
            PasswordPages.canChange(realm, session.user()) ? realm.url(Endpoints.PASSWORD) : "",
            realm.url(Endpoints.ENROL),
            realm.url(Endpoints.LOGOUT),
            factors.of(subject).stream().map(AccountPage::item).toList(),
            factors.recoveryCodesLeft(subject),
            revocations.sessions().of(subject).stream().map(row -> item(row, session)).toList(),
            applicationIds(subject).stream()
                .flatMap(id -> clients.find(id).stream())
                .map(
                    client ->
                        new AccountView.Item(client.label(), "", "Revoke", "revoke", client.id()))
                .toList(),
            realm.idp().upstreams().stream().map(provider -> item(provider, session)).toList()));
  }

  private Set<String> applicationIds(String subject) {
    Set<String> ids = new TreeSet<>(consents.clients(subject));
    ids.addAll(revocations.authorizations().lastingClients(subject));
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
    return links.issuers(session.subject()).contains(provider.issuer())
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
