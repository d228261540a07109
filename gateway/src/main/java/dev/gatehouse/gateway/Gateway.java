package dev.gatehouse.gateway;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.idp.ProviderLink;
import dev.gatehouse.config.server.Limits;
import dev.gatehouse.config.server.Tls;
import dev.gatehouse.gateway.authenticate.session.SessionSummary;
import dev.gatehouse.gateway.authorize.DecisionPointClients;
import dev.gatehouse.gateway.forward.OpenStreams;
import dev.gatehouse.gateway.guard.waf.RuleSets;
import dev.gatehouse.gateway.listen.Listeners;
import dev.gatehouse.gateway.observe.EventLog;
import dev.gatehouse.gateway.observe.ManagementEndpoints;
import dev.gatehouse.gateway.observe.Metrics;
import dev.gatehouse.gateway.observe.decisions.RecentDecisions;
import dev.gatehouse.gateway.reply.console.ConsolePages;
import dev.gatehouse.policy.facts.DirectoryView;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.scheduler.Schedulers;

/** A running gateway. */
public final class Gateway implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);
  private static final Duration TIDY_INTERVAL = Duration.ofMinutes(1);

  private final Services services;
  private final Listeners listeners;
  private final OpenStreams streams;
  private final Disposable.Swap tidying = Disposables.swap();
  private volatile @Nullable Pipeline pipeline;
  private volatile boolean ready;
  private DecisionPointClients points = DecisionPointClients.NONE;
  private @Nullable Settings configured;
  private @Nullable RuleSets wafRules;

  private Gateway(Limits limits, Services services) {
    this.services = services;
    this.listeners = new Listeners(services.loops, limits, services.metrics);
    this.streams =
        new OpenStreams(
            (exchange, active) -> pipeline().stillAllows(exchange, active), limits.idleTime());
  }

  /** Starts listening, or throws {@link StartupException}. */
  public static Gateway start(
      Settings settings,
      @Nullable ProviderLink link,
      DirectoryView directory,
      EventLog log,
      InstantSource clock) {
    Gateway gateway =
        new Gateway(
            settings.server().limits(), new Services(settings, link, directory, log, clock));
    try {
      gateway.open(settings);
      return gateway;
    } catch (RuntimeException e) {
      gateway.close();
      throw e;
    }
  }

  /**
   * Tries what only the gateway can check of a configuration, and throws {@link StartupException}.
   */
  public static void check(Settings settings) {
    new RuleSets(settings).release();
  }

  private synchronized void open(Settings settings) {
    apply(settings);
    listeners.openManagement(
        settings.management(),
        new ManagementEndpoints(services.metrics, () -> ready && pipeline().isComplete()));

    listeners.openPlain(settings.server().listen(), exchange -> pipeline().handle(exchange));
    Tls tls = settings.server().tls();
    if (tls != null) {
      listeners.openSecure(
          tls.listen(), () -> pipeline().certificates(), exchange -> pipeline().handle(exchange));
    }
    tidying.update(
        Flux.interval(TIDY_INTERVAL, Schedulers.boundedElastic())
            .onBackpressureDrop()
            .subscribe(tick -> tidyOrSayWhyNot()));
    ready = true;
    reachOut(DecisionPointClients.NONE);
  }

  /** Swaps the whole configuration or, if this throws, none of it. See {@link RestartKeys}. */
  public synchronized void reload(Settings settings) {
    DecisionPointClients before = points;
    apply(settings);
    reachOut(before);
  }

  private void apply(Settings settings) {
    EventLog.check(settings.logs());
    RuleSets nextRules = new RuleSets(settings);
    try {
      services.firewall.prepare(nextRules);
      DecisionPointClients next = points.next(settings.decisionPoints().points(), services::remote);
      pipeline = new Pipeline(settings, next, nextRules, services, streams);
      points = next;
    } catch (RuntimeException e) {
      nextRules.release();
      throw e;
    }
    replaceWafRules(nextRules);
    configured = settings;
    services.metrics.decisionPoints(points.gauges());
    tidy();
  }

  private void replaceWafRules(@Nullable RuleSets next) {
    if (wafRules != null) {
      wafRules.retire();
    }
    wafRules = next;
  }

  /** If this fails, the rules in force run on until they expire. */
  private synchronized void takeOnPull() {
    try {
      pipeline =
          new Pipeline(
              requireNonNull(configured), points, requireNonNull(wafRules), services, streams);
      tidy();
    } catch (RuntimeException e) {
      LOG.error("the pulled applications could not be put in force", e);
    }
  }

  private void reachOut(DecisionPointClients before) {
    points.takeOverFrom(before, this::takeOnPull);
    pipeline()
        .provider()
        .discover()
        .subscribe(
            null,
            failure ->
                LOG.warn(
                    "the identity provider cannot be used yet, and is tried again on each sign-in: {}",
                    failure.getMessage()));
  }

  private void tidyOrSayWhyNot() {
    try {
      tidy();
    } catch (RuntimeException | OutOfMemoryError e) {
      LOG.error("ended sessions could not be freed; this is tried again", e);
    }
  }

  private synchronized void tidy() {
    pipeline().tidy();
  }

  /** Ends the sessions that came from one session at the provider, as back-channel logout does. */
  public void signOut(String subject, @Nullable String providerSession) {
    services.sessions.endAll(subject, providerSession).block();
  }

  /** Whether someone is still using a session that came from this one at the provider. */
  public boolean isInUse(String providerSession) {
    return Boolean.TRUE.equals(
        pipeline().sessions().isInUse(providerSession).onErrorReturn(false).block());
  }

  /** The settings in force, with the applications that decision points have brought. */
  public Settings settings() {
    return pipeline().settings();
  }

  public void attach(ConsolePages console) {
    services.console = console;
  }

  public RecentDecisions recent() {
    return services.recent;
  }

  /** Up to {@code most} of the live sessions that {@code filter} accepts. */
  public List<SessionSummary> sessions(Predicate<SessionSummary> filter, int most) {
    return requireNonNull(
        pipeline().sessions().summaries().filter(filter).take(most).collectList().block());
  }

  /** From now on, also decides each request under {@code candidate}, only to compare. */
  public void shadow(Settings candidate) {
    services.shadow.follow(candidate);
  }

  public Metrics metrics() {
    return services.metrics;
  }

  private Pipeline pipeline() {
    return requireNonNull(pipeline);
  }

  /** Lets requests in flight finish, for up to {@code server.drain-time}, and stops. */
  @Override
  public void close() {
    Duration patience = ready ? pipeline().settings().server().drainTime() : Duration.ZERO;
    ready = false;
    int cut = listeners.drain(patience);
    if (cut > 0) {
      LOG.warn("closed {} connections that were still busy after server.drain-time", cut);
    }
    tidying.dispose();
    synchronized (this) {
      DecisionPointClients.NONE.takeOverFrom(points, () -> {});
      replaceWafRules(null);
    }
    listeners.close();
    services.close();
  }
}
