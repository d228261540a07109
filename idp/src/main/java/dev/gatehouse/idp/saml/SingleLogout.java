package dev.gatehouse.idp.saml;

import dev.gatehouse.directory.store.Json;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Visit;
import dev.gatehouse.idp.saml.wire.Incoming;
import dev.gatehouse.idp.saml.wire.Messages;
import dev.gatehouse.idp.saml.wire.Partner;
import dev.gatehouse.idp.saml.wire.Requests;
import dev.gatehouse.idp.saml.wire.SamlRefusal;
import dev.gatehouse.idp.saml.wire.Trust;
import dev.gatehouse.idp.session.Announcer;
import dev.gatehouse.idp.session.Sessions;
import dev.gatehouse.idp.ticket.Tickets;
import dev.gatehouse.policy.decision.Verdict;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Ends the session first, and then sends the browser past each SAML partner that had a part in it.
 */
record SingleLogout(Desk desk, Sessions sessions, Announcer announcer) {
  private static final int MOST_PARTNERS = 50;

  /** The partner that has asked for the sign-out. */
  private record Asker(String upstream, Messages.ReplyTo replyTo, boolean post) {}

  /**
   * What is left to do. It ends with an answer to {@code asker} or, if that is null, at {@code
   * url}.
   */
  private record Round(
      List<Participants.Participant> left, boolean complete, @Nullable Asker asker, String url) {}

  void begin(Visit visit, List<Participants.Participant> participants, String url)
      throws IOException {
    goOn(visit, new Round(participants, true, null, url));
  }

  void receive(Visit visit) throws IOException {
    String upstream = Desk.upstreamName(visit);
    Incoming message = Desk.receive(visit);
    Partner partner = partner(upstream, message.claimedIssuer());
    Partners.Application application =
        upstream.isEmpty() ? desk.partners().application(partner.entityId()) : null;
    Trust trust =
        application == null
            ? desk.partners().trust(desk.partners().upstream(upstream))
            : application.trust(desk.realm().now());
    boolean mustSign =
        application == null || application.settings().signedRequests() || partner.signsRequests();
    if (message.isLogoutResponse()) {
      Requests.LogoutAnswer answer = Requests.logoutAnswer(message, trust, desk.here(visit));
      Round round =
          desk.tickets()
              .spend(
                  Tickets.Kind.SAML_LOGOUT,
                  secret(upstream, partner, answer.inResponseTo()),
                  Round.class)
              .orElseThrow(() -> new SamlRefusal("its InResponseTo names no open request of ours"));
      if (!answer.success()) {
        Saml.log(
            visit,
            partner.entityId() + " says that it has not signed the person out, or not everywhere");
      }
      goOn(
          visit,
          new Round(
              round.left(),
              round.complete() && answer.success() && (answer.signed() || !mustSign),
              round.asker(),
              round.url()));
      return;
    }
    Requests.Logout request = Requests.logout(message, trust, desk.here(visit));
    // Only that application knows the index that we gave it, so the index is proof enough.
    boolean mayBeUnsigned = !mustSign && !request.sessionIndexes().isEmpty();
    SamlRefusal.unless(
        request.signed() || mayBeUnsigned,
        "this LogoutRequest must be signed"
            + (application == null
                ? ""
                : "; only one with a SessionIndex, of a client that need not sign, can do without"));
    if (request.signed()) {
      desk.requireFirstUse(partner.entityId(), request.id(), request.stale());
    }
    List<Participants.Participant> others = end(visit, upstream, partner, request);
    Asker asker =
        Partner.preferred(partner.logout())
            .map(
                one ->
                    new Asker(
                        upstream,
                        new Messages.ReplyTo(one.forAnswers(), request.id(), message.relayState()),
                        one.post()))
            .orElse(null);
    goOn(visit, new Round(others, true, asker, desk.realm().url(Endpoints.LOGOUT)));
  }

  /** Gives the other partners of the sessions that it has ended. */
  private List<Participants.Participant> end(
      Visit visit, String upstream, Partner partner, Requests.Logout request) {
    List<Participants.Participant> others = new ArrayList<>();
    for (Participants.Participant named :
        desk.participants().named(upstream, partner.entityId(), request.nameId())) {
      if (request.sessionIndexes().isEmpty()
          || request.sessionIndexes().contains(named.sessionIndex())) {
        desk.participants().of(named.sessionId()).stream()
            .filter(one -> !one.isOf(upstream, partner.entityId()))
            .forEach(others::add);
        desk.participants()
            .subjectOf(named.sessionId())
            .ifPresent(
                subject -> {
                  sessions.end(subject, named.sessionId());
                  visit.audit("sign_out", subject, Verdict.ALLOW, "saml_logout");
                });
      }
    }
    announcer.tellGateway();
    return others;
  }

  private void goOn(Visit visit, Round round) throws IOException {
    boolean complete = round.complete() && round.left().size() <= MOST_PARTNERS;
    Deque<Participants.Participant> left =
        round.left().stream()
            .limit(MOST_PARTNERS)
            .collect(Collectors.toCollection(ArrayDeque::new));
    while (!left.isEmpty()) {
      Participants.Participant next = left.pop();
      // A partner hears once of a session, by its latest name.
      left.removeIf(
          other ->
              other.isOf(next.upstream(), next.entityId())
                  && other.sessionId().equals(next.sessionId()));
      try {
        Partner partner = partner(next.upstream(), next.entityId());
        Optional<Partner.Endpoint> endpoint =
            Partner.preferred(partner.logout())
                .filter(unused -> partner.entityId().equals(next.entityId()));
        if (endpoint.isPresent()) {
          String id = Messages.newId();
          desk.tickets()
              .issue(
                  Tickets.Kind.SAML_LOGOUT,
                  secret(next.upstream(), partner, id),
                  "session " + next.sessionId(),
                  new Round(List.copyOf(left), complete, round.asker(), round.url()));
          Desk.send(
              visit,
              desk.messages(next.upstream())
                  .logoutRequest(id, endpoint.get(), next.nameId(), next.sessionIndex()));
          return;
        }
      } catch (SamlRefusal gone) {
        // It has left the configuration, or its metadata cannot be had. The others must still hear.
      }
      complete = false;
    }
    Asker asker = round.asker();
    if (asker == null) {
      visit.redirect(round.url());
    } else {
      Desk.send(
          visit,
          desk.messages(asker.upstream()).logoutAnswer(asker.replyTo(), asker.post(), complete));
    }
  }

  private Partner partner(String upstream, String entityId) {
    return upstream.isEmpty()
        ? desk.partners().application(entityId).partner()
        : desk.partners().provider(desk.partners().upstream(upstream));
  }

  private static String secret(String upstream, Partner partner, String id) {
    return Json.write(List.of(upstream, partner.entityId(), id));
  }
}
