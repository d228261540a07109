package dev.gatehouse.idp.saml;

import com.google.common.base.Strings;
import dev.gatehouse.directory.store.Json;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.realm.Visit;
import dev.gatehouse.idp.saml.wire.Incoming;
import dev.gatehouse.idp.saml.wire.Messages;
import dev.gatehouse.idp.saml.wire.SamlRefusal;
import dev.gatehouse.idp.ticket.Tickets;
import dev.gatehouse.pages.RelayForm;
import java.io.IOException;
import java.time.Instant;
import java.util.List;

/**
 * What SAML's flows share: our names and keys, the partners, and the way in and out through the
 * browser.
 */
record Desk(
    Realm realm, OwnKeys keys, Partners partners, Participants participants, Tickets tickets) {
  /**
   * Our name to one upstream or, if that is empty, to applications. It is also where our metadata
   * is.
   */
  String entityId(String upstream) {
    return realm.url(
        upstream.isEmpty() ? Endpoints.SAML_METADATA : Endpoints.SAML_UPSTREAM_METADATA + upstream);
  }

  Messages messages(String upstream) {
    return new Messages(entityId(upstream), keys.signing(), realm.now());
  }

  /** The address that was asked for. */
  String here(Visit visit) {
    return realm.url(Endpoints.of(visit.request()));
  }

  /** The name at the end of an address that has one; else empty. */
  static String upstreamName(Visit visit) {
    String rest = Endpoints.of(visit.request()).substring(Endpoints.SAML.length());
    return rest.contains("/") ? rest.substring(rest.indexOf('/') + 1) : "";
  }

  static boolean isPost(Visit visit) {
    return visit.request().getMethod().equals("POST");
  }

  static Incoming receive(Visit visit) {
    return isPost(visit)
        ? Incoming.posted(visit::parameter)
        : Incoming.redirected(Strings.nullToEmpty(visit.request().getQueryString()));
  }

  static void send(Visit visit, Messages.Outgoing message) throws IOException {
    if (message.fields().isEmpty()) {
      visit.redirect(message.url());
    } else {
      visit.page(200, new RelayForm(message.url(), message.fields()));
    }
  }

  void requireFirstUse(String issuer, String id, Instant stale) {
    SamlRefusal.unless(
        tickets.useUp("saml " + Json.write(List.of(issuer, id)), stale),
        "it has been used already");
  }
}
