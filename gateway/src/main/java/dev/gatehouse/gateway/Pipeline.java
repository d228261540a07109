package dev.gatehouse.gateway;

import dev.gatehouse.config.Application;
import dev.gatehouse.config.OwnPath;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SignIn;
import dev.gatehouse.gateway.canonical.CanonicalRequests;
import dev.gatehouse.gateway.decide.Decisions;
import dev.gatehouse.gateway.decide.Denials;
import dev.gatehouse.gateway.exchange.Arrival;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Replies;
import dev.gatehouse.gateway.forward.Forwarder;
import dev.gatehouse.gateway.identity.IdentityHeaders;
import dev.gatehouse.gateway.observe.Metrics;
import dev.gatehouse.gateway.session.SessionCookies;
import dev.gatehouse.gateway.signin.SignInFlow;
import dev.gatehouse.gateway.signin.SignOutFlow;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.facts.Person;
import reactor.core.publisher.Mono;

/**
 * A request's stages, in order, compiled for one configuration. A request is handled by one
 * pipeline from start to end. A stage that ends a request throws or signals {@link Refused}.
 */
final class Pipeline {
  private final SignIn signInSettings;
  private final CanonicalRequests canonical;
  private final SessionCookies sessions;
  private final SignInFlow signIn;
  private final Decisions decisions;
  private final Forwarder forwarder;
  private final OwnPaths ownPaths;
  private final Metrics metrics;

  Pipeline(Settings settings, Services services) {
    this.signInSettings = settings.signIn();
    this.canonical = new CanonicalRequests(settings);
    this.sessions =
        new SessionCookies(services.sessions, settings.signIn(), settings.users(), services.clock);
    this.signIn =
        new SignInFlow(services.provider, services.pendingSignIns, sessions, settings.signIn());
    this.decisions = new Decisions(services.decider(settings), services.clock);
    this.forwarder = new Forwarder(settings, services.link, services.backends);
    this.ownPaths =
        new OwnPaths(settings.signIn(), signIn, new SignOutFlow(services.provider, sessions));
    this.metrics = services.metrics;
  }

  Mono<Void> handle(Exchange exchange) {
    return Mono.defer(() -> admit(exchange))
        .onErrorResume(failure -> Replies.failure(exchange, failure))
        .doFinally(signal -> metrics.finished(exchange));
  }

  private Mono<Void> admit(Exchange exchange) {
    Arrival arrival = canonical.read(exchange);
    exchange.arrived(arrival);
    OwnPath providerPath = arrival.site().providerPath();
    if (providerPath != null && providerPath.covers(arrival.target().path().plain())) {
      return forwarder.forwardToProvider(exchange);
    }
    Application application = arrival.site().application();
    if (application == null || ownPaths.covers(arrival)) {
      return ownPaths.answer(exchange);
    }

    Person person = sessions.authenticate(exchange);
    exchange.identified(person);
    Decider.Outcome outcome = decisions.decide(exchange, application, person);
    exchange.decided(outcome.decision());
    return switch (outcome.decision().verdict()) {
      case ALLOW ->
          forwarder.forward(
              exchange,
              application,
              headers -> {
                if (person != null) {
                  IdentityHeaders.addPerson(
                      application.identityHeaders(), person, outcome.roles(), headers);
                }
              });
      case SIGN_IN_NEEDED ->
          exchange.isNavigation()
              ? signIn.begin(exchange)
              : Mono.error(Denials.signInNeeded(exchange));
      case DENY -> Mono.error(Denials.denied(exchange, outcome.decision(), signInSettings));
    };
  }

  void sweepSessions() {
    sessions.sweep();
  }
}
