package dev.gatehouse.gateway;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Application;
import dev.gatehouse.config.Cors;
import dev.gatehouse.config.OwnPath;
import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.canonical.CanonicalRequests;
import dev.gatehouse.gateway.crossorigin.CrossOrigin;
import dev.gatehouse.gateway.decide.Decisions;
import dev.gatehouse.gateway.decide.Denials;
import dev.gatehouse.gateway.edge.Certificates;
import dev.gatehouse.gateway.exchange.Arrival;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Replies;
import dev.gatehouse.gateway.exchange.Site;
import dev.gatehouse.gateway.forward.Forwarder;
import dev.gatehouse.gateway.forward.StreamWatch;
import dev.gatehouse.gateway.identity.IdentityHeaders;
import dev.gatehouse.gateway.observe.Audit;
import dev.gatehouse.gateway.observe.EventLog;
import dev.gatehouse.gateway.observe.Traces;
import dev.gatehouse.gateway.session.SessionCookies;
import dev.gatehouse.gateway.signin.SignInFlow;
import dev.gatehouse.gateway.signin.SignOutFlow;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.Decision;
import dev.gatehouse.policy.decision.Verdict;
import dev.gatehouse.policy.facts.Person;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * A request's stages, in order, compiled for one configuration. A request is handled by one
 * pipeline from start to end. A stage that ends a request throws or signals {@link Refused}.
 */
final class Pipeline {
  private final Settings settings;
  private final Services services;
  private final @Nullable Certificates certificates;
  private final Audit audit;
  private final CanonicalRequests canonical;
  private final SessionCookies sessions;
  private final SignInFlow signIn;
  private final OwnPaths ownPaths;
  private final Decisions decisions;
  private final IdentityHeaders identityHeaders;
  private final Forwarder forwarder;

  Pipeline(Settings settings, Services services, StreamWatch streams) {
    EventLog.check(settings.logs());
    Settings.Tls tls = settings.server().tls();
    this.settings = settings;
    this.services = services;
    this.certificates = tls == null ? null : new Certificates(tls.certificates());
    this.audit = new Audit(services.log, settings.logs());
    this.canonical = new CanonicalRequests(settings);
    this.sessions =
        new SessionCookies(services.sessions, settings.signIn(), settings.users(), services.clock);
    this.signIn =
        new SignInFlow(
            services.provider, services.pendingSignIns, sessions, settings.signIn(), audit);
    this.ownPaths =
        new OwnPaths(
            settings.signIn(),
            signIn,
            new SignOutFlow(services.provider, sessions, audit),
            services.assertionKey);
    this.decisions = new Decisions(services.decider(settings), services.clock);
    this.identityHeaders = new IdentityHeaders(services.assertions());
    this.forwarder = new Forwarder(settings, services.link, services.backends, streams);
  }

  Mono<Void> handle(Exchange exchange) {
    return answering(exchange, () -> arrive(exchange))
        .doFinally(
            signal -> {
              services.metrics.finished(exchange);
              audit.access(exchange);
            });
  }

  private Mono<Void> arrive(Exchange exchange) {
    if (services.backends.isOwnConnection(
        exchange.request().connectionRemoteAddress(), exchange.request().connectionHostAddress())) {
      throw Refusal.PROXY_LOOP.because(
          "This application's upstream is Gatehouse itself. Point it at the application's own port.");
    }
    exchange.arrived(canonical.read(exchange));
    Traces traces = services.traces;
    return traces == null
        ? pickApplication(exchange)
        : traces.around(exchange, () -> answering(exchange, () -> pickApplication(exchange)));
  }

  private Mono<Void> pickApplication(Exchange exchange) {
    Arrival arrival = exchange.arrival();
    Site site = arrival.site();
    Settings.Tls tls = settings.server().tls();
    if (tls != null && tls.redirect() && site.origin().secure() && !arrival.client().encrypted()) {
      return Replies.redirect(exchange, 308, site.origin() + arrival.pathAndQuery());
    }
    OwnPath providerPath = site.providerPath();
    if (providerPath != null && providerPath.covers(arrival.target().path().plain())) {
      return forwarder.forwardToProvider(exchange);
    }
    Application application = site.application();
    Cors cors = application == null ? null : application.cors();
    if (cors != null) {
      if (CrossOrigin.isPreflight(exchange)) {
        return CrossOrigin.answerPreflight(exchange, cors);
      }
      CrossOrigin.prepareReply(exchange, cors);
    }
    return application == null || ownPaths.covers(arrival)
        ? ownPaths.answer(exchange)
        : guard(exchange, application);
  }

  private Mono<Void> guard(Exchange exchange, Application application) {
    Person person = sessions.authenticate(exchange, true);
    exchange.identified(person);
    if (person != null
        && exchange.isWebSocket()
        && !CrossOrigin.mayOpenWebSocket(exchange, application)) {
      audit.denial(exchange, Refusal.CROSS_ORIGIN.code());
      throw Refusal.CROSS_ORIGIN.because(
          "A page on another site opened this WebSocket. To allow that, list the site under cors.");
    }

    Decider.Outcome outcome = decisions.decide(exchange, application, person);
    Decision decision = outcome.decision();
    exchange.decided(decision);
    services.metrics.decided(application.name(), decision);
    audit.decision(exchange, decision);

    return switch (decision.verdict()) {
      case ALLOW ->
          forwarder.forward(
              exchange,
              application,
              headers -> identityHeaders.addPerson(application, person, outcome.roles(), headers));
      case SIGN_IN_NEEDED ->
          exchange.isNavigation()
              ? signIn.begin(exchange)
              : Mono.error(Denials.signInNeeded(exchange));
      case DENY -> Mono.error(Denials.denied(exchange, decision, settings.signIn()));
    };
  }

  private static Mono<Void> answering(Exchange exchange, Supplier<Mono<Void>> stages) {
    return Mono.defer(stages).onErrorResume(failure -> Replies.failure(exchange, failure));
  }

  /** Whether a stream's request would still be let through, and still as the same person. */
  Mono<Boolean> stillAllows(Exchange stream, boolean active) {
    Exchange again = new Exchange(stream.request(), stream.response());
    again.arrived(canonical.read(again));
    Application application = again.arrival().site().application();
    Person person = sessions.authenticate(again, active);
    boolean allowed =
        application != null
            && (person == null) == (stream.person() == null)
            && decisions.decide(again, application, person).decision().verdict() == Verdict.ALLOW;
    if (!allowed) {
      audit.denial(stream, "access_lost");
    }
    return Mono.just(allowed);
  }

  /** Call when this pipeline takes over, and now and then after that. */
  void tidy() {
    services.metrics.breakers(forwarder.breakers());
    sessions.sweep();
  }

  Settings settings() {
    return settings;
  }

  Certificates certificates() {
    return requireNonNull(certificates);
  }
}
