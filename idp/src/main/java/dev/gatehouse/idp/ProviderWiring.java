package dev.gatehouse.idp;

import com.google.common.collect.ImmutableMap;
import dev.gatehouse.idp.account.AccountPage;
import dev.gatehouse.idp.account.PasswordPages;
import dev.gatehouse.idp.client.Clients;
import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.Page;
import dev.gatehouse.idp.factor.Factors;
import dev.gatehouse.idp.factor.MailCodes;
import dev.gatehouse.idp.factor.Passkeys;
import dev.gatehouse.idp.factor.Totp;
import dev.gatehouse.idp.grant.AuthorizationCodes;
import dev.gatehouse.idp.grant.DeviceRequests;
import dev.gatehouse.idp.grant.Grants;
import dev.gatehouse.idp.grant.TokenIssuer;
import dev.gatehouse.idp.listener.PageRouter;
import dev.gatehouse.idp.oauth.AuthorizationRequests;
import dev.gatehouse.idp.oauth.AuthorizationServer;
import dev.gatehouse.idp.oauth.RegistrationEndpoint;
import dev.gatehouse.idp.oauth.TokenQueries;
import dev.gatehouse.idp.outside.AccountMatcher;
import dev.gatehouse.idp.outside.ConnectedAccounts;
import dev.gatehouse.idp.outside.OutsideSignIn;
import dev.gatehouse.idp.password.PasswordCheck;
import dev.gatehouse.idp.password.Passwords;
import dev.gatehouse.idp.saml.Saml;
import dev.gatehouse.idp.session.BrowserSessions;
import dev.gatehouse.idp.session.LogoutNotifier;
import dev.gatehouse.idp.session.PendingLogouts;
import dev.gatehouse.idp.session.Revocations;
import dev.gatehouse.idp.session.Sessions;
import dev.gatehouse.idp.session.UnstoredSignOuts;
import dev.gatehouse.idp.signin.ConsentPage;
import dev.gatehouse.idp.signin.Consents;
import dev.gatehouse.idp.signin.DevicePage;
import dev.gatehouse.idp.signin.EnrolPage;
import dev.gatehouse.idp.signin.SecondFactorPage;
import dev.gatehouse.idp.signin.SignInPage;
import dev.gatehouse.idp.signin.SignInSteps;
import dev.gatehouse.idp.signin.SignOutPage;
import dev.gatehouse.idp.ticket.AttemptLimit;
import dev.gatehouse.idp.ticket.Tickets;
import dev.gatehouse.idp.token.Authorizations;
import dev.gatehouse.idp.token.Devices;
import dev.gatehouse.idp.token.SigningKeys;
import dev.gatehouse.idp.token.Tokens;

/** The provider's objects, wired by hand. The server and the commands share them. */
final class ProviderWiring {
  final IdpContext context;
  final Tickets tickets;
  final AttemptLimit attempts;
  final Clients clients;
  final SigningKeys keys;
  final Authorizations authorizations;
  final Tokens tokens;
  final Devices devices;
  final Sessions sessions;
  final BrowserSessions browsers;
  final LogoutNotifier notifier;
  final Revocations revocations;
  final Factors factors;
  final Consents consents;
  final ConnectedAccounts links;
  final SignInSteps steps;
  final PasswordCheck passwordCheck;
  final PasswordPages passwordPages;

  ProviderWiring(IdpContext context, String gatewaySecret) {
    PendingLogouts logouts = new PendingLogouts(context);
    UnstoredSignOuts unstored = new UnstoredSignOuts();
    Passwords passwords = new Passwords(PasswordCheck.MOST_AT_ONCE);
    this.context = context;
    this.tickets = new Tickets(context);
    this.attempts = new AttemptLimit(context);
    this.clients = new Clients(context, gatewaySecret);
    this.keys = new SigningKeys(context);
    this.authorizations = new Authorizations(context);
    this.tokens = new Tokens(context, keys, clients, authorizations, tickets);
    this.devices = new Devices(context);
    this.sessions = new Sessions(context, logouts, unstored);
    this.browsers = new BrowserSessions(sessions);
    this.notifier = new LogoutNotifier(logouts, unstored, clients, tokens);
    this.revocations = new Revocations(context, sessions, authorizations, devices, tickets);
    this.factors = new Factors(context);
    this.consents = new Consents(context);
    this.links = new ConnectedAccounts(context);
    this.steps = new SignInSteps(context, browsers, factors);
    this.passwordCheck = new PasswordCheck(context, passwords);
    this.passwordPages =
        new PasswordPages(
            context, steps, browsers, revocations, notifier, passwordCheck, passwords);
  }

  AuthorizationServer.Plugs plugs() {
    TokenIssuer issuer = new TokenIssuer(context, tokens, authorizations);
    return new AuthorizationServer.Plugs(
        new AuthorizationRequests(context, clients, keys, browsers, steps, consents),
        new AuthorizationCodes(issuer, tickets, sessions),
        new Grants(issuer, passwordCheck, factors, devices, tickets),
        new DeviceRequests(context, devices),
        new TokenQueries(context, tokens, authorizations));
  }

  PageRouter routes() {
    Totp totp = new Totp(context, factors);
    Passkeys passkeys = new Passkeys(context, factors, tickets);
    MailCodes mail = new MailCodes(context, factors, tickets, attempts);
    Saml saml = new Saml(context, tickets, sessions, browsers, steps, notifier);
    OutsideSignIn outside =
        new OutsideSignIn(context, tickets, browsers, new AccountMatcher(context, links), saml);
    return new PageRouter(
        ImmutableMap.<String, Page>builder()
            .put(Endpoints.SIGN_IN, new SignInPage(context, clients, passwordCheck, browsers))
            .put(Endpoints.UPSTREAM, outside::signIn)
            .put(Endpoints.UPSTREAM_CALLBACK, outside::finish)
            .put(
                Endpoints.SECOND_FACTOR,
                new SecondFactorPage(
                    context, steps, browsers, attempts, factors, totp, passkeys, mail))
            .put(
                Endpoints.ENROL,
                new EnrolPage(context, steps, browsers, attempts, factors, totp, passkeys, mail))
            .put(Endpoints.CONSENT, new ConsentPage(context, steps, clients, consents))
            .put(Endpoints.DEVICE, new DevicePage(steps, clients, devices, attempts))
            .put(
                Endpoints.ACCOUNT,
                new AccountPage(
                    context,
                    steps,
                    factors,
                    revocations,
                    notifier,
                    clients,
                    consents,
                    links,
                    outside))
            .put(Endpoints.PASSWORD, Page.forBothMethods(passwordPages::change))
            .put(Endpoints.INVITATION, Page.forBothMethods(passwordPages::invitation))
            .put(
                Endpoints.LOGOUT,
                new SignOutPage(context, clients, keys, browsers, revocations, notifier, saml))
            .putAll(saml.pages(outside))
            .put(Endpoints.REGISTRATION, new RegistrationEndpoint(context, tokens, clients))
            .buildOrThrow());
  }
}
