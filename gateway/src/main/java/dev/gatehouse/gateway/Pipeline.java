package dev.gatehouse.gateway;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Application;
import dev.gatehouse.config.Cors;
import dev.gatehouse.config.OwnArea;
import dev.gatehouse.config.OwnPath;
import dev.gatehouse.config.ProviderLink;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.Waf;
import dev.gatehouse.gateway.authenticate.Authenticator;
import dev.gatehouse.gateway.authenticate.Caller;
import dev.gatehouse.gateway.canonical.CanonicalRequests;
import dev.gatehouse.gateway.console.ConsoleDoor;
import dev.gatehouse.gateway.crossorigin.CrossOrigin;
import dev.gatehouse.gateway.decide.Decisions;
import dev.gatehouse.gateway.decide.Denials;
import dev.gatehouse.gateway.decide.OpenPoints;
import dev.gatehouse.gateway.edge.Certificates;
import dev.gatehouse.gateway.exchange.Arrival;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Refused;
import dev.gatehouse.gateway.exchange.Replies;
import dev.gatehouse.gateway.exchange.Screen;
import dev.gatehouse.gateway.exchange.Site;
import dev.gatehouse.gateway.forward.Forwarder;
import dev.gatehouse.gateway.forward.StreamWatch;
import dev.gatehouse.gateway.forwardauth.EdgeAnswers;
import dev.gatehouse.gateway.identity.IdentityHeaders;
import dev.gatehouse.gateway.observe.Audit;
import dev.gatehouse.gateway.observe.Traces;
import dev.gatehouse.gateway.provider.Persons;
import dev.gatehouse.gateway.provider.Provider;
import dev.gatehouse.gateway.ratelimit.RateLimits;
import dev.gatehouse.gateway.session.SessionCookies;
import dev.gatehouse.gateway.signin.BackChannelLogout;
import dev.gatehouse.gateway.signin.SignInFlow;
import dev.gatehouse.gateway.signin.SignOutFlow;
import dev.gatehouse.gateway.visibility.PeopleApi;
import dev.gatehouse.gateway.visibility.PeopleList;
import dev.gatehouse.gateway.visibility.Sights;
import dev.gatehouse.gateway.waf.RuleSets;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.Decision;
import dev.gatehouse.policy.decision.Verdict;
import dev.gatehouse.policy.facts.Person;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerRequest;

/**
 * A request's stages, in order, compiled for one configuration. A request is handled by one
 * pipeline from start to end. A stage that ends a request throws or signals {@link Refused}.
 */
final class Pipeline {
  private final Settings settings;
  private final boolean complete;
  private final Services services;
  private final @Nullable Certificates certificates;
  private final Audit audit;
  private final CanonicalRequests canonical;
  private final Provider provider;
  private final SessionCookies sessions;
  private final Authenticator authenticator;
  private final SignInFlow signIn;
  private final OwnPaths ownPaths;
  private final RateLimits rateLimits;
  private final RuleSets wafRules;
  private final Decisions decisions;
  private final Onlookers onlookers;
  private final IdentityHeaders identityHeaders;
  private final Sights sights;
  private final Forwarder forwarder;

  Pipeline(
      Settings configured,
      OpenPoints points,
      RuleSets wafRules,
      Services services,
      StreamWatch streams) {
    OpenPoints.Extended extended = points.extend(configured);
    Settings settings = extended.settings();
    this.complete = extended.complete();
    Settings.Tls tls = settings.server().tls();
    ProviderLink link = services.link;
    Persons persons =
        new Persons(
            link == null ? null : link.people().apply(settings.users()),
            settings.directory(),
            services.roster);
    this.sights = new Sights(settings, services.roster);
    this.settings = settings;
    this.services = services;
    this.certificates = tls == null ? null : new Certificates(tls.certificates());
    this.audit = new Audit(services.log, settings.logs());
    this.canonical = new CanonicalRequests(settings, complete);
    this.provider = services.provider(settings);
    this.sessions =
        new SessionCookies(
            services.sessions,
            services.refreshes,
            provider,
            persons,
            settings.signIn(),
            services.clock);
    this.authenticator =
        new Authenticator(
            sessions,
            services.accessTokens(provider, persons),
            settings.signIn().secondFactor(),
            services.clock);
    this.signIn =
        new SignInFlow(
            provider, services.pendingSignIns, sessions, settings, audit, services.clock);
    this.ownPaths =
        new OwnPaths(
            settings.signIn(),
            signIn,
            new SignOutFlow(provider, sessions, settings, audit),
            services.assertionKey);
    this.rateLimits = new RateLimits(services.buckets, audit);
    this.wafRules = wafRules;
    this.decisions = new Decisions(services.decider(settings), points, services.clock);
    this.onlookers = new Onlookers(settings, services, decisions);
    this.identityHeaders = new IdentityHeaders(services.assertions());
    this.forwarder = new Forwarder(settings, services.link, services.backends, streams);
  }

  Mono<Void> handle(Exchange exchange) {
    return answering(exchange, () -> arrive(exchange))
        .doFinally(
            signal -> {
              services.metrics.finished(exchange);
              audit.access(exchange);
              onlookers.finished(exchange);
            });
  }

  private Mono<Void> arrive(Exchange exchange) {
    HttpServerRequest request = exchange.request();
    if (services.backends.isOwnConnection(
        request.connectionRemoteAddress(), request.connectionHostAddress())) {
      throw Refusal.PROXY_LOOP.because(
          "This application's upstream is Gatehouse itself. Point it at the application's own port.");
    }
    if (request.uri().equals(BackChannelLogout.PATH)) {
      return services.backChannelLogout.answer(exchange, provider, audit);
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
    Application application = site.application();
    if (arrival.isQuestion()) {
      return limit(exchange, requireNonNull(application));
    }
    Settings.Tls tls = settings.server().tls();
    if (tls != null && tls.redirect() && site.origin().secure() && !arrival.client().encrypted()) {
      return Replies.redirect(exchange, 308, site.origin() + arrival.pathAndQuery());
    }
    OwnPath providerPath = site.providerPath();
    if (providerPath != null && providerPath.covers(arrival.target().path().plain())) {
      return forwarder.forwardToProvider(exchange);
    }
    Application own =
        application == null
            ? null
            : settings.ownAreaAt(application, arrival.target().path().plain()).orElse(null);
    if (own != null) {
      return authenticate(exchange, own, null);
    }
    Cors cors = application == null ? null : application.cors();
    if (cors != null) {
      if (CrossOrigin.isPreflight(exchange)) {
        return CrossOrigin.answerPreflight(exchange, cors);
      }
      CrossOrigin.prepareReply(exchange, cors);
    }
    return application == null || application.routes().isEmpty() || ownPaths.covers(arrival)
        ? ownPaths.answer(exchange)
        : limit(exchange, application);
  }

  private Mono<Void> limit(Exchange exchange, Application application) {
    return application.rateLimits().isEmpty()
        ? inspect(exchange, application)
        : rateLimits
            .byAddress(exchange, application)
            .then(Mono.defer(() -> inspect(exchange, application)));
  }

  private Mono<Void> inspect(Exchange exchange, Application application) {
    Waf waf = application.waf();
    return waf == null
        ? authenticate(exchange, application, null)
        : services.firewall.inspect(
            exchange, waf, wafRules, audit, screen -> authenticate(exchange, application, screen));
  }

  private Mono<Void> authenticate(
      Exchange exchange, Application application, @Nullable Screen screen) {
    return authenticator
        .authenticate(exchange, application, true)
        .doOnError(Refused.class, refused -> audit.denial(exchange, refused.code()))
        .flatMap(
            caller -> {
              exchange.identified(caller.person());
              return application.rateLimits().isEmpty()
                  ? decide(exchange, application, caller, screen)
                  : rateLimits
                      .byCaller(exchange, application, caller)
                      .then(Mono.defer(() -> decide(exchange, application, caller, screen)));
            });
  }

  private Mono<Void> decide(
      Exchange exchange, Application application, Caller caller, @Nullable Screen screen) {
    if (ridesOnCookie(exchange, application, caller)) {
      return deny(
          exchange,
          Refusal.CROSS_ORIGIN.because(
              "A page on another site opened this WebSocket. To allow that, list the site under cors."));
    }
    return decisions
        .decide(exchange, application, caller)
        .flatMap(outcome -> enforce(exchange, application, caller, outcome, screen));
  }

  private Mono<Void> enforce(
      Exchange exchange,
      Application application,
      Caller caller,
      Decider.Outcome outcome,
      @Nullable Screen screen) {
    Decision decision = outcome.decision();
    if (caller instanceof Caller.Unknowable unknowable && decision.verdict() != Verdict.ALLOW) {
      return deny(exchange, unknowable.cause());
    }
    if (exchange.arrival().isQuestion() && decision.verdict() == Verdict.ALLOW) {
      Refused forged = EdgeAnswers.forgedHeader(exchange, application);
      if (forged != null) {
        return deny(exchange, forged);
      }
    }
    exchange.decided(decision);
    services.metrics.decided(application.name(), decision);
    audit.decision(exchange, decision);
    boolean toOwnArea =
        decision.verdict() == Verdict.ALLOW
            && application.routes().isEmpty()
            && !exchange.arrival().isQuestion();
    onlookers.decided(exchange, application, caller, toOwnArea);
    if (toOwnArea) {
      PeopleList people = sights.people(exchange, outcome.roles());
      return OwnArea.Kind.of(application).orElseThrow() == OwnArea.Kind.CONSOLE
          ? ConsoleDoor.answer(exchange, services.console, people, audit)
          : PeopleApi.answer(exchange, people);
    }
    return switch (decision.verdict()) {
      case ALLOW -> {
        Consumer<HttpHeaders> identity =
            headers ->
                identityHeaders.addPerson(application, caller.person(), outcome.roles(), headers);
        yield exchange.arrival().isQuestion()
            ? EdgeAnswers.allow(exchange, application, identity)
            : sights.around(
                exchange,
                application,
                outcome.roles(),
                rewriter -> forwarder.forward(exchange, application, screen, rewriter, identity));
      }
      case SIGN_IN_NEEDED, SECOND_FACTOR_NEEDED ->
          challenge(exchange, application, caller, decision);
      case UNAVAILABLE -> Mono.error(Denials.unavailable(decision.reason()));
      case DENY -> Mono.error(Denials.denied(exchange, decision, caller, settings.signIn()));
    };
  }

  private static boolean ridesOnCookie(Exchange exchange, Application application, Caller caller) {
    return caller instanceof Caller.Known known
        && known.byCookie()
        && CrossOrigin.isForeignWebSocket(exchange, application);
  }

  private Mono<Void> challenge(
      Exchange exchange, Application application, Caller caller, Decision decision) {
    if (exchange.isNavigation() && !caller.hasToken()) {
      if (EdgeAnswers.canRedirect(exchange.arrival())) {
        return signIn.begin(exchange, decision.wantsSecondFactor());
      }
      EdgeAnswers.offerSignIn(exchange, decision.wantsSecondFactor());
    }
    return Mono.error(
        Denials.challenge(exchange, application, decision, settings.signIn().secondFactor()));
  }

  private Mono<Void> deny(Exchange exchange, Refused refusal) {
    audit.denial(exchange, refusal.code());
    return Mono.error(refusal);
  }

  private static Mono<Void> answering(Exchange exchange, Supplier<Mono<Void>> stages) {
    return Mono.defer(stages).onErrorResume(failure -> Replies.failure(exchange, failure));
  }

  /** Whether a stream's request would still be let through, and still as the same person. */
  Mono<Boolean> stillAllows(Exchange stream, boolean active) {
    Exchange again = new Exchange(stream.request(), stream.response());
    return Mono.fromSupplier(
            () -> {
              again.arrived(canonical.read(again));
              return again.arrival().site().application();
            })
        .flatMap(
            application ->
                authenticator
                    .authenticate(again, application, active)
                    .filter(
                        caller ->
                            isSamePerson(stream.person(), caller.person())
                                && !ridesOnCookie(again, application, caller))
                    .flatMap(caller -> decisions.decide(again, application, caller)))
        .map(outcome -> outcome.decision().verdict() == Verdict.ALLOW)
        .onErrorReturn(false)
        .defaultIfEmpty(false)
        .doOnNext(
            allowed -> {
              if (!allowed) {
                audit.denial(stream, "access_lost");
              }
            });
  }

  /** After a rename, the backend would go on knowing them by a login that can be someone else's. */
  private static boolean isSamePerson(@Nullable Person before, @Nullable Person now) {
    return before == null || (now != null && now.login().equals(before.login()));
  }

  /** Call when this pipeline takes over, and now and then after that. */
  void tidy() {
    services.metrics.breakers(forwarder.breakers());
    sessions.sweep();
  }

  /** Whether every decision point that brings applications has brought them. */
  boolean isComplete() {
    return complete;
  }

  Settings settings() {
    return settings;
  }

  Provider provider() {
    return provider;
  }

  SessionCookies sessions() {
    return sessions;
  }

  Certificates certificates() {
    return requireNonNull(certificates);
  }
}
