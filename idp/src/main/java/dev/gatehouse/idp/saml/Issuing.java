package dev.gatehouse.idp.saml;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.net.InetAddresses;
import dev.gatehouse.config.directory.UnreadSources;
import dev.gatehouse.config.provider.NameFormat;
import dev.gatehouse.directory.store.Json;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Evidence;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.realm.Visit;
import dev.gatehouse.idp.saml.wire.Messages;
import dev.gatehouse.idp.saml.wire.NameId;
import dev.gatehouse.idp.saml.wire.SamlRefusal;
import dev.gatehouse.idp.session.Browsers;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.idp.signin.Next;
import dev.gatehouse.idp.signin.Steps;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.Verdict;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Proof;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.facts.UnknownFacts;
import dev.gatehouse.policy.path.Target;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Has the person sign in as far as an application needs, and sends it an assertion if its {@code
 * allow} holds.
 */
record Issuing(Desk desk, Browsers browsers, Steps steps) {
  private static final String ORDER = "order";
  private static final String PURPOSE = "saml order";
  private static final Duration ORDER_LIFE = Duration.ofMinutes(45);

  static Next next(Desk desk, Order order) {
    String sealed = desk.realm().store().vault().seal(PURPOSE, Json.write(order));
    return new Next(
        Endpoints.SAML_CONTINUE,
        order.forced() ? Map.of(ORDER, sealed, "prompt", "login") : Map.of(ORDER, sealed));
  }

  void proceed(Visit visit) throws IOException {
    Realm realm = desk.realm();
    Order order =
        realm
            .store()
            .vault()
            .open(PURPOSE, visit.parameter(ORDER))
            .map(json -> Json.read(json, Order.class))
            .filter(opened -> realm.millis() - opened.made() < ORDER_LIFE.toMillis())
            .orElseThrow(
                () ->
                    new SamlRefusal("the sign-in began too long ago, or its address was altered"));
    Partners.Application application = desk.partners().application(order.entityId());
    application.partner().requireCurrent(realm.now());
    SamlRefusal.unless(
        application.partner().signIn().stream()
            .anyMatch(one -> one.location().equals(order.replyTo().address())),
        "its address is no longer in the application's metadata");
    ProviderSession session =
        browsers
            .session(visit)
            .filter(own -> !order.forced() || own.evidence().time().toEpochMilli() >= order.made())
            .orElse(null);
    Decider.Outcome outcome = session == null ? null : decide(visit, application, session);
    if (session != null && outcome != null && outcome.decision().verdict() == Verdict.DENY) {
      deny(
          visit,
          order,
          session,
          outcome.decision().reason().code(),
          "You do not have access to this application. If you think you should, ask your administrator.");
      return;
    }
    Optional<String> step =
        session == null || outcome == null
            ? Optional.of(Endpoints.SIGN_IN)
            : steps.missing(
                session,
                new Steps.Demand(
                    order.needsSecondFactor() || outcome.decision().verdict() != Verdict.ALLOW,
                    null));
    if (step.isEmpty()) {
      issue(visit, order, application, requireNonNull(session), requireNonNull(outcome));
    } else if (order.passive()) {
      Desk.send(visit, desk.messages("").failure(order.replyTo(), "NoPassive"));
    } else {
      visit.redirect(next(desk, order).via(step.get()).url(realm));
    }
  }

  private Decider.Outcome decide(
      Visit visit, Partners.Application application, ProviderSession session) {
    Request request =
        new Request(
            "GET",
            Target.root(),
            Map::of,
            InetAddresses.forString(visit.address()),
            desk.realm().now(),
            new Proof(session.evidence().hasSecondFactor(), null, Set.of()));
    Realm realm = desk.realm();
    UnknownFacts unread =
        realm.isInFile(session.login())
            ? UnknownFacts.NONE
            : new UnreadSources(realm.settings().directory(), realm.stored()::hasRead).facts();
    return Decider.uncached(realm.settings().roles())
        .decide(
            application.settings().rules(), request, session.user().person().withUnread(unread));
  }

  private void deny(Visit visit, Order order, ProviderSession session, String reason, String text)
      throws IOException {
    audit(visit, order, session, Verdict.DENY, reason);
    if (order.passive()) {
      Desk.send(visit, desk.messages("").failure(order.replyTo(), "RequestDenied"));
    } else {
      visit.message(403, "Access denied", text);
    }
  }

  private void issue(
      Visit visit,
      Order order,
      Partners.Application application,
      ProviderSession session,
      Decider.Outcome outcome)
      throws IOException {
    SamlRefusal.unless(
        outcome.decision().verdict() == Verdict.ALLOW, "the application's allow does not hold");
    Person person = session.user().person();
    if (order.nameFormat() == NameFormat.EMAIL
        && (person.email().isEmpty()
            || desk.realm().hasOtherWithEmail(person.subject(), person.email()))) {
      deny(
          visit,
          order,
          session,
          "no_email",
          "This application knows people by their e-mail address, and your account has none of its own. Ask your administrator to add it.");
      return;
    }
    // Within a session, an application keeps its index and its transient name, by which it signs
    // out.
    List<Participants.Participant> earlier =
        desk.participants().of(session.id()).stream()
            .filter(one -> one.isOf("", order.entityId()))
            .toList();
    NameId name =
        earlier.stream()
            .map(Participants.Participant::nameId)
            .filter(
                old ->
                    order.nameFormat() == NameFormat.TRANSIENT
                        && old.format().equals(NameFormat.TRANSIENT.uri()))
            .findFirst()
            .orElseGet(() -> nameOf(person, order));
    if (!order.subject().isEmpty() && !order.subject().equals(name.value())) {
      audit(visit, order, session, Verdict.DENY, "other_subject");
      Desk.send(visit, desk.messages("").failure(order.replyTo(), "UnknownPrincipal"));
      return;
    }
    String index = earlier.isEmpty() ? Messages.newId() : earlier.get(0).sessionIndex();
    SamlRefusal.unless(
        desk.participants()
            .add(new Participants.Participant(session.id(), "", order.entityId(), name, index)),
        "the person has signed out meanwhile");
    Map<String, List<String>> attributes =
        Maps.filterValues(
            Maps.transformValues(
                application.settings().attributes(),
                field -> texts(field.of(person, outcome.roles().certain()))),
            values -> !values.isEmpty());
    Evidence evidence = session.evidence();
    audit(visit, order, session, Verdict.ALLOW, "assertion_issued");
    Desk.send(
        visit,
        desk.messages("")
            .assertion(
                order.replyTo(),
                application.partner(),
                application.settings().protection(),
                new Messages.Statement(
                    name,
                    index,
                    evidence.time(),
                    desk.realm().now().plus(desk.realm().settings().signIn().lifetime()),
                    order.contextOf(evidence),
                    attributes)));
  }

  private NameId nameOf(Person person, Order order) {
    String value =
        switch (order.nameFormat()) {
          case EMAIL -> person.email();
          case USERNAME -> person.subject();
          case TRANSIENT -> Messages.newId();
          // Each application gets another, so that they cannot compare notes.
          case PERSISTENT ->
              desk.realm()
                  .store()
                  .vault()
                  .digest(Json.write(List.of("saml name", order.entityId(), person.subject())));
        };
    return new NameId(value, order.nameFormat().uri(), "", "");
  }

  private static List<String> texts(@Nullable Object value) {
    return (value instanceof Collection<?> list ? list.stream() : Stream.ofNullable(value))
        .map(Object::toString)
        .filter(text -> !text.isEmpty())
        .toList();
  }

  private void audit(
      Visit visit, Order order, ProviderSession session, Verdict verdict, String reason) {
    desk.realm()
        .audit(visit.request(), "saml", session.subject(), order.entityId(), verdict, reason);
  }
}
