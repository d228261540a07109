package dev.gatehouse.idp;

import com.google.common.collect.ImmutableMap;
import dev.gatehouse.idp.account.AccountPage;
import dev.gatehouse.idp.account.PasswordPages;
import dev.gatehouse.idp.client.Clients;
import dev.gatehouse.idp.factor.Factors;
import dev.gatehouse.idp.factor.MailCodes;
import dev.gatehouse.idp.factor.Passkeys;
import dev.gatehouse.idp.factor.Totp;
import dev.gatehouse.idp.grant.Codes;
import dev.gatehouse.idp.grant.DeviceRequests;
import dev.gatehouse.idp.grant.Grants;
import dev.gatehouse.idp.grant.Issuer;
import dev.gatehouse.idp.listener.Routes;
import dev.gatehouse.idp.oauth.AuthorizationRequests;
import dev.gatehouse.idp.oauth.AuthorizationServer;
import dev.gatehouse.idp.oauth.RegistrationEndpoint;
import dev.gatehouse.idp.oauth.TokenQueries;
import dev.gatehouse.idp.outside.Links;
import dev.gatehouse.idp.outside.Matching;
import dev.gatehouse.idp.outside.OutsideSignIn;
import dev.gatehouse.idp.password.PasswordCheck;
import dev.gatehouse.idp.password.Passwords;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Page;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.saml.Saml;
import dev.gatehouse.idp.session.Announcer;
import dev.gatehouse.idp.session.Browsers;
import dev.gatehouse.idp.session.Logouts;
import dev.gatehouse.idp.session.Revocations;
import dev.gatehouse.idp.session.Sessions;
import dev.gatehouse.idp.session.UnstoredSignOuts;
import dev.gatehouse.idp.signin.ConsentPage;
import dev.gatehouse.idp.signin.Consents;
import dev.gatehouse.idp.signin.DevicePage;
import dev.gatehouse.idp.signin.EnrolPage;
import dev.gatehouse.idp.signin.SecondFactorPage;
import dev.gatehouse.idp.signin.SignInPage;
import dev.gatehouse.idp.signin.SignOutPage;
import dev.gatehouse.idp.signin.Steps;
import dev.gatehouse.idp.ticket.Attempts;
import dev.gatehouse.idp.ticket.Tickets;
import dev.gatehouse.idp.token.Authorizations;
import dev.gatehouse.idp.token.Devices;
import dev.gatehouse.idp.token.SigningKeys;
import dev.gatehouse.idp.token.Tokens;

/** The provider's objects, wired by hand. The server and the commands share them. */
final class Parts {
  final Realm realm;
  final Tickets tickets;
  final Attempts attempts;
  final Clients clients;
  final SigningKeys keys;
  final Authorizations authorizations;
  final Tokens tokens;
  final Devices devices;
  final Sessions sessions;
  final Browsers browsers;
  final Announcer announcer;
  final Revocations revocations;
  final Factors factors;
  final Consents consents;
  final Links links;
  final Steps steps;
  final PasswordCheck passwordCheck;
  final PasswordPages passwordPages;

  Parts(Realm realm, String gatewaySecret) {
    Logouts logouts = new Logouts(realm);
    UnstoredSignOuts unstored = new UnstoredSignOuts();
    Passwords passwords = new Passwords(PasswordCheck.MOST_AT_ONCE);
    this.realm = realm;
    this.tickets = new Tickets(realm);
    this.attempts = new Attempts(realm);
    this.clients = new Clients(realm, gatewaySecret);
    this.keys = new SigningKeys(realm);
    this.authorizations = new Authorizations(realm);
    this.tokens = new Tokens(realm, keys, clients, authorizations, tickets);
    this.devices = new Devices(realm);
    this.sessions = new Sessions(realm, logouts, unstored);
    this.browsers = new Browsers(sessions);
    this.announcer = new Announcer(logouts, unstored, clients, tokens);
    this.revocations = new Revocations(realm, sessions, authorizations, devices, tickets);
    this.factors = new Factors(realm);
    this.consents = new Consents(realm);
    this.links = new Links(realm);
    this.steps = new Steps(realm, browsers, factors);
    this.passwordCheck = new PasswordCheck(realm, passwords);
    this.passwordPages =
        new PasswordPages(realm, steps, browsers, revocations, announcer, passwordCheck, passwords);
  }

  AuthorizationServer.Plugs plugs() {
    Issuer issuer = new Issuer(realm, tokens, authorizations);
    return new AuthorizationServer.Plugs(
        new AuthorizationRequests(realm, clients, keys, browsers, steps, consents),
        new Codes(issuer, tickets, sessions),
        new Grants(issuer, passwordCheck, factors, devices, tickets),
        new DeviceRequests(realm, devices),
        new TokenQueries(realm, tokens, authorizations));
  }

  Routes routes() {
    Totp totp = new Totp(realm, factors);
    Passkeys passkeys = new Passkeys(realm, factors, tickets);
    MailCodes mail = new MailCodes(realm, factors, tickets, attempts);
    Saml saml = new Saml(realm, tickets, sessions, browsers, steps, announcer);
    OutsideSignIn outside =
        new OutsideSignIn(realm, tickets, browsers, new Matching(realm, links), saml);
    return new Routes(
        ImmutableMap.<String, Page>builder()
            .put(Endpoints.SIGN_IN, new SignInPage(realm, clients, passwordCheck, browsers))
            .put(Endpoints.UPSTREAM, outside::signIn)
            .put(Endpoints.UPSTREAM_CALLBACK, outside::finish)
            .put(
                Endpoints.SECOND_FACTOR,
                new SecondFactorPage(
                    realm, steps, browsers, attempts, factors, totp, passkeys, mail))
            .put(
                Endpoints.ENROL,
                new EnrolPage(realm, steps, browsers, attempts, factors, totp, passkeys, mail))
            .put(Endpoints.CONSENT, new ConsentPage(realm, steps, clients, consents))
            .put(Endpoints.DEVICE, new DevicePage(steps, clients, devices, attempts))
            .put(
                Endpoints.ACCOUNT,
                new AccountPage(
                    realm,
                    steps,
                    factors,
                    revocations,
                    announcer,
                    clients,
                    consents,
                    links,
                    outside))
            .put(Endpoints.PASSWORD, Page.forBothMethods(passwordPages::change))
            .put(Endpoints.INVITATION, Page.forBothMethods(passwordPages::invitation))
            .put(
                Endpoints.LOGOUT,
                new SignOutPage(realm, clients, keys, browsers, revocations, announcer, saml))
            .putAll(saml.pages(outside))
            .put(Endpoints.REGISTRATION, new RegistrationEndpoint(realm, tokens, clients))
            .buildOrThrow());
  }
}
