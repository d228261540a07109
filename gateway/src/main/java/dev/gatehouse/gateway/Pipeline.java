package dev.gatehouse.gateway;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.applications.cors.Cors;
import dev.gatehouse.config.applications.waf.Waf;
import dev.gatehouse.config.console.BuiltInArea;
import dev.gatehouse.config.idp.ProviderLink;
import dev.gatehouse.config.server.Tls;
import dev.gatehouse.config.values.ReservedPath;
import dev.gatehouse.gateway.authenticate.Authenticator;
import dev.gatehouse.gateway.authenticate.oidc.PersonResolver;
import dev.gatehouse.gateway.authenticate.oidc.Provider;
import dev.gatehouse.gateway.authenticate.session.SessionCookies;
import dev.gatehouse.gateway.authenticate.signin.BackChannelLogout;
import dev.gatehouse.gateway.authenticate.signin.SignInFlow;
import dev.gatehouse.gateway.authenticate.signin.SignOutFlow;
import dev.gatehouse.gateway.authorize.DecisionPointClients;
import dev.gatehouse.gateway.authorize.Decisions;
import dev.gatehouse.gateway.authorize.Denials;
import dev.gatehouse.gateway.exchange.BodyInspector;
import dev.gatehouse.gateway.exchange.Caller;
import dev.gatehouse.gateway.exchange.CanonicalRequest;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Refused;
import dev.gatehouse.gateway.exchange.Replies;
import dev.gatehouse.gateway.exchange.Site;
import dev.gatehouse.gateway.forward.Forwarder;
import dev.gatehouse.gateway.forward.OpenStreams;
import dev.gatehouse.gateway.forward.identity.IdentityHeaders;
import dev.gatehouse.gateway.guard.cors.CrossOrigin;
import dev.gatehouse.gateway.guard.ratelimit.RateLimits;
import dev.gatehouse.gateway.guard.waf.RuleSets;
import dev.gatehouse.gateway.listen.Certificates;
import dev.gatehouse.gateway.observe.Audit;
import dev.gatehouse.gateway.observe.Traces;
import dev.gatehouse.gateway.read.RequestReader;
import dev.gatehouse.gateway.reply.console.ConsoleDoor;
import dev.gatehouse.gateway.reply.forwardauth.ForwardAuthReplies;
import dev.gatehouse.gateway.reply.visibility.PeopleApi;
import dev.gatehouse.gateway.reply.visibility.PeopleList;
import dev.gatehouse.gateway.reply.visibility.Sights;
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
  private final RequestReader canonical;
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
      DecisionPointClients points,
      RuleSets wafRules,
      Services services,
      OpenStreams streams) {
    DecisionPointClients.Extended extended = points.extend(configured);
    Settings settings = extended.settings();
    this.complete = extended.complete();
    Tls tls = settings.server().tls();
    ProviderLink link = services.link;
    PersonResolver persons =
        new PersonResolver(
            link == null ? null : link.people().apply(settings.users()),
            settings.directory(),
            services.directory);
    this.sights = new Sights(settings, services.directory);
    this.settings = settings;
    this.services = services;
    this.certificates = tls == null ? null : new Certificates(tls.certificates());
    this.audit = new Audit(services.log, settings.logs());
    this.canonical = new RequestReader(settings, complete);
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
    exchange.read(canonical.read(exchange));
    Traces traces = services.traces;
    return traces == null
        ? pickApplication(exchange)
        : traces.around(exchange, () -> answering(exchange, () -> pickApplication(exchange)));
  }

  private Mono<Void> pickApplication(Exchange exchange) {
    CanonicalRequest canonicalRequest = exchange.canonical();
    Site site = canonicalRequest.site();
    Application application = site.application();
    if (canonicalRequest.isForwardAuth()) {
      return limit(exchange, requireNonNull(application));
    }
    Tls tls = settings.server().tls();
    if (tls != null
        && tls.redirect()
        && site.origin().secure()
        && !canonicalRequest.client().encrypted()) {
      return Replies.redirect(exchange, 308, site.origin() + canonicalRequest.pathAndQuery());
    }
    ReservedPath providerPath = site.providerPath();
    if (providerPath != null && providerPath.covers(canonicalRequest.target().path().plain())) {
      return forwarder.forwardToProvider(exchange);
    }
    Application own =
        application == null
            ? null
            : settings
                .builtInAreaAt(application, canonicalRequest.target().path().plain())
                .orElse(null);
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
    return application == null
            || application.routes().isEmpty()
            || ownPaths.covers(canonicalRequest)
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
            exchange,
            waf,
            wafRules,
            audit,
            inspector -> authenticate(exchange, application, inspector));
  }

  private Mono<Void> authenticate(
      Exchange exchange, Application application, @Nullable BodyInspector inspector) {
    return authenticator
        .authenticate(exchange, application, true)
        .doOnError(Refused.class, refused -> audit.denial(exchange, refused.code()))
        .flatMap(
            caller -> {
              exchange.identified(caller.person());
              return application.rateLimits().isEmpty()
                  ? decide(exchange, application, caller, inspector)
                  : rateLimits
                      .byCaller(exchange, application, caller)
                      .then(Mono.defer(() -> decide(exchange, application, caller, inspector)));
            });
  }

  private Mono<Void> decide(
      Exchange exchange,
      Application application,
      Caller caller,
      @Nullable BodyInspector inspector) {
    if (ridesOnCookie(exchange, application, caller)) {
      return deny(
          exchange,
          Refusal.CROSS_ORIGIN.because(
              "A page on another site opened this WebSocket. To allow that, list the site under cors."));
    }
    return decisions
        .decide(exchange, application, caller)
        .flatMap(outcome -> enforce(exchange, application, caller, outcome, inspector));
  }

  private Mono<Void> enforce(
      Exchange exchange,
      Application application,
      Caller caller,
      Decider.Outcome outcome,
      @Nullable BodyInspector inspector) {
    Decision decision = outcome.decision();
    if (caller instanceof Caller.Unknowable unknowable && decision.verdict() != Verdict.ALLOW) {
      return deny(exchange, unknowable.cause());
    }
    if (exchange.canonical().isForwardAuth() && decision.verdict() == Verdict.ALLOW) {
      Refused forged = ForwardAuthReplies.forgedHeader(exchange, application);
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
            && !exchange.canonical().isForwardAuth();
    onlookers.decided(exchange, application, caller, toOwnArea);
    if (toOwnArea) {
      PeopleList people = sights.people(exchange, outcome.roles());
      return BuiltInArea.Kind.of(application).orElseThrow() == BuiltInArea.Kind.CONSOLE
          ? ConsoleDoor.answer(exchange, services.console, people, audit)
          : PeopleApi.answer(exchange, people);
    }
    return switch (decision.verdict()) {
      case ALLOW -> {
        Consumer<HttpHeaders> identity =
            headers ->
                identityHeaders.addPerson(application, caller.person(), outcome.roles(), headers);
        yield exchange.canonical().isForwardAuth()
            ? ForwardAuthReplies.allow(exchange, application, identity)
            : sights.around(
                exchange,
                application,
                outcome.roles(),
                rewriter ->
                    forwarder.forward(exchange, application, inspector, rewriter, identity));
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
      if (ForwardAuthReplies.canRedirect(exchange.canonical())) {
        return signIn.begin(exchange, decision.wantsSecondFactor());
      }
      ForwardAuthReplies.offerSignIn(exchange, decision.wantsSecondFactor());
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
              again.read(canonical.read(again));
              return again.canonical().site().application();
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
