package dev.gatehouse.idp.saml;

import dev.gatehouse.config.provider.NameFormat;
import dev.gatehouse.config.yaml.Words;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Visit;
import dev.gatehouse.idp.saml.wire.Incoming;
import dev.gatehouse.idp.saml.wire.Messages;
import dev.gatehouse.idp.saml.wire.Metadata;
import dev.gatehouse.idp.saml.wire.Partner;
import dev.gatehouse.idp.saml.wire.Requests;
import dev.gatehouse.idp.saml.wire.SamlRefusal;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Takes the requests of SAML applications, and sign-ins that begin here. */
record ApplicationRequests(Desk desk) {
  void metadata(Visit visit) throws IOException {
    visit.metadata(
        Metadata.writeProvider(
            desk.entityId(""),
            desk.realm().url(Endpoints.SAML_SIGN_IN),
            desk.realm().url(Endpoints.SAML_LOGOUT),
            desk.keys().signing().chain().get(0)));
  }

  void receive(Visit visit) throws IOException {
    Incoming message = Desk.receive(visit);
    Partners.Application application = desk.partners().application(message.claimedIssuer());
    Partner partner = application.partner();
    Requests.SignIn request =
        Requests.signIn(message, application.trust(desk.realm().now()), desk.here(visit));
    SamlRefusal.unless(
        request.signed() || !(application.settings().signedRequests() || partner.signsRequests()),
        "it is not signed, and " + partner.entityId() + " must sign its requests");
    String address =
        partner.signIn().stream()
            .filter(
                one ->
                    (request.address().isEmpty() || one.location().equals(request.address()))
                        && (request.index().isEmpty() || one.index().equals(request.index())))
            .findFirst()
            .orElseThrow(
                () ->
                    new SamlRefusal(
                        "it wants its answer at "
                            + Words.quote(request.address() + request.index())
                            + ", which is not in the metadata of "
                            + partner.entityId()))
            .location();
    Messages.ReplyTo replyTo = new Messages.ReplyTo(address, request.id(), message.relayState());
    boolean leavesChoice =
        application.settings().forceNameId()
            || request.nameFormat().isEmpty()
            || request.nameFormat().endsWith(":unspecified");
    Optional<NameFormat> format =
        leavesChoice
            ? Optional.of(usualFormat(application))
            : NameFormat.withUri(request.nameFormat());
    List<String> contexts =
        request.contexts().stream().filter(Order.CONTEXTS::contains).distinct().toList();
    if (format.isEmpty() || (contexts.isEmpty() && !request.contexts().isEmpty())) {
      Saml.log(
          visit,
          format.isEmpty()
              ? "it asks for the NameID format "
                  + Words.quote(request.nameFormat())
                  + "; set force-name-id"
              : "it takes none of our authentication classes, " + Order.CONTEXTS);
      Desk.send(
          visit,
          desk.messages("")
              .failure(replyTo, format.isEmpty() ? "InvalidNameIDPolicy" : "NoAuthnContext"));
      return;
    }
    proceed(
        visit,
        new Order(
            partner.entityId(),
            replyTo,
            format.get(),
            request.subject(),
            contexts,
            request.forced(),
            request.passive(),
            desk.realm().millis()));
  }

  void start(Visit visit) {
    Partners.Application application = desk.partners().application(visit.parameter("client"));
    String relayState = visit.parameter("RelayState");
    SamlRefusal.unless(
        relayState.length() <= 2_048, "its RelayState is longer than 2048 characters");
    proceed(
        visit,
        new Order(
            application.partner().entityId(),
            new Messages.ReplyTo(application.partner().signIn().get(0).location(), "", relayState),
            usualFormat(application),
            "",
            List.of(),
            false,
            false,
            desk.realm().millis()));
  }

  private static NameFormat usualFormat(Partners.Application application) {
    return Optional.ofNullable(application.settings().nameId())
        .or(
            () ->
                application.partner().nameFormats().stream()
                    .flatMap(uri -> NameFormat.withUri(uri).stream())
                    .findFirst())
        .orElse(NameFormat.PERSISTENT);
  }

  /** By a redirect, as another site's POST brings no cookie. */
  private void proceed(Visit visit, Order order) {
    visit.redirect(Issuing.next(desk, order).url(desk.realm()));
  }
}
