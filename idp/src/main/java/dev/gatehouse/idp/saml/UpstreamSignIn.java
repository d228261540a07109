package dev.gatehouse.idp.saml;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.idp.OutsideProvider;
import dev.gatehouse.config.idp.SamlUpstream;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.directory.store.Json;
import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.core.QueryStrings;
import dev.gatehouse.idp.outside.OutsideAccount;
import dev.gatehouse.idp.outside.OutsideSignIn;
import dev.gatehouse.idp.outside.SamlSignIns;
import dev.gatehouse.idp.saml.wire.Assertion;
import dev.gatehouse.idp.saml.wire.AssertionValidator;
import dev.gatehouse.idp.saml.wire.IncomingMessage;
import dev.gatehouse.idp.saml.wire.Messages;
import dev.gatehouse.idp.saml.wire.Metadata;
import dev.gatehouse.idp.saml.wire.NameId;
import dev.gatehouse.idp.saml.wire.Partner;
import dev.gatehouse.idp.saml.wire.PartnerTrust;
import dev.gatehouse.idp.saml.wire.SamlRefusal;
import dev.gatehouse.idp.signin.NextStep;
import dev.gatehouse.idp.ticket.Tickets;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Signs people in at a SAML provider. */
record UpstreamSignIn(SamlContext saml) {
  private static final String TICKET = "ticket";

  /** A request of ours. {@code freshSince} is 0 unless it forced a new sign-in. */
  private record Asked(SamlSignIns.Departure departure, long freshSince) {}

  /**
   * An accepted assertion, on its way from the provider's POST, which brings no cookie, to a GET
   * that does.
   */
  private record Accepted(
      OutsideAccount account,
      String entityId,
      NameId nameId,
      String sessionIndex,
      long proven,
      SamlSignIns.@Nullable Departure departure,
      String landing) {}

  private String address(OutsideProvider upstream) {
    return saml.context().url(Endpoints.SAML_UPSTREAM_ASSERTIONS + upstream.name());
  }

  void metadata(PageExchange exchange) throws IOException {
    OutsideProvider upstream = saml.partners().upstream(SamlContext.upstreamName(exchange));
    exchange.metadata(
        Metadata.writeApplication(
            saml.entityId(upstream.name()),
            address(upstream),
            saml.context().url(Endpoints.SAML_UPSTREAM_LOGOUT + upstream.name()),
            saml.keys().signing().chain().get(0),
            saml.keys().encryption().chain().get(0)));
  }

  void begin(
      PageExchange exchange,
      OutsideProvider upstream,
      SamlSignIns.Departure departure,
      boolean fresh)
      throws IOException {
    Partner provider = saml.partners().provider(upstream);
    provider.requireCurrent(saml.context().now());
    Partner.Endpoint endpoint =
        Partner.preferred(
                provider.signIn().stream()
                    .filter(one -> one.post() || !requireNonNull(upstream.saml()).post())
                    .toList())
            .orElseThrow(
                () ->
                    new SamlRefusal(
                        "binding is post, but the provider's metadata offers only Redirect"));
    String id = Messages.newId();
    saml.tickets()
        .issue(
            Tickets.Kind.OUTSIDE_SIGN_IN,
            secret(upstream, id),
            "network " + exchange.network(),
            new Asked(departure, fresh ? saml.context().millis() : 0));
    SamlContext.send(
        exchange,
        saml.messages(upstream.name()).signInRequest(id, endpoint, address(upstream), fresh));
  }

  private static String secret(OutsideProvider upstream, String id) {
    return Json.write(List.of("saml", upstream.name(), id));
  }

  void receive(PageExchange exchange) {
    OutsideProvider upstream = saml.partners().upstream(SamlContext.upstreamName(exchange));
    SamlUpstream settings = requireNonNull(upstream.saml());
    IncomingMessage message = SamlContext.receive(exchange);
    PartnerTrust trust = saml.partners().trust(upstream);
    Assertion assertion =
        AssertionValidator.ofResponse(
            message,
            trust,
            new AssertionValidator.Recipient(
                saml.entityId(upstream.name()), address(upstream), saml.keys().encryption().key()));
    saml.requireFirstUse(trust.issuer(), assertion.id(), assertion.stale());
    Asked asked = request(upstream, assertion, trust);
    // A forced sign-in has been checked to be new, whatever the provider's clock says.
    long proven =
        asked != null && asked.freshSince() > 0
            ? saml.context().millis()
            : Math.min(saml.context().millis(), assertion.authenticated().toEpochMilli());
    Accepted accepted =
        new Accepted(
            UpstreamAccounts.of(settings, trust.issuer(), assertion),
            trust.issuer(),
            assertion.nameId(),
            assertion.sessionIndex(),
            proven,
            asked == null ? null : asked.departure(),
            landing(message.relayState()));
    String ticket = Secrets.token();
    saml.tickets()
        .issue(
            Tickets.Kind.SAML_ANSWER,
            secret(upstream, ticket),
            "account " + Secrets.digest(accepted.account().subject()),
            accepted);
    exchange.redirect(QueryStrings.append(address(upstream), Map.of(TICKET, ticket)));
  }

  /** Null for a sign-in that began at the provider. */
  private @Nullable Asked request(
      OutsideProvider upstream, Assertion assertion, PartnerTrust trust) {
    if (assertion.inResponseTo().isEmpty()) {
      SamlRefusal.unless(
          requireNonNull(upstream.saml()).unsolicited(),
          "it answers no request; to let a sign-in begin at the provider, set allow-unsolicited");
      return null;
    }
    Asked asked =
        saml.tickets()
            .spend(
                Tickets.Kind.OUTSIDE_SIGN_IN,
                secret(upstream, assertion.inResponseTo()),
                Asked.class)
            .orElseThrow(
                () ->
                    new SamlRefusal(
                        "its InResponseTo names no open request of ours; one stays open for 15 minutes"));
    SamlRefusal.unless(
        asked.freshSince() == 0
            || assertion.authenticated().plus(trust.skew()).plusSeconds(1).toEpochMilli()
                >= asked.freshSince(),
        "a new sign-in was demanded with ForceAuthn, but its AuthnInstant is older than the request");
    return asked;
  }

  /** RelayState can lead only to one of our applications. */
  private String landing(String relayState) {
    List<String> origins =
        saml.context().settings().applications().stream()
            .map(application -> application.origin() + "/")
            .toList();
    return relayState.matches("[!-~]+") && origins.stream().anyMatch((relayState + "/")::startsWith)
        ? relayState
        : origins.isEmpty() ? NextStep.ACCOUNT.url(saml.context()) : origins.get(0);
  }

  void finish(PageExchange exchange, OutsideSignIn outside) throws IOException {
    OutsideProvider upstream = saml.partners().upstream(SamlContext.upstreamName(exchange));
    SamlRefusal.unless(
        !exchange.parameter(TICKET).isEmpty(), "a response must come by the POST binding");
    Accepted accepted =
        saml.tickets()
            .spend(
                Tickets.Kind.SAML_ANSWER,
                secret(upstream, exchange.parameter(TICKET)),
                Accepted.class)
            .orElseThrow(
                () ->
                    new SamlRefusal(
                        "the step after an accepted response was repeated, or came too late"));
    outside.finish(
        exchange,
        upstream,
        accepted.account(),
        Instant.ofEpochMilli(accepted.proven()),
        accepted.departure(),
        accepted.landing(),
        session ->
            saml.participants()
                .add(
                    new Participants.Participant(
                        session,
                        upstream.name(),
                        accepted.entityId(),
                        accepted.nameId(),
                        accepted.sessionIndex())));
  }
}
