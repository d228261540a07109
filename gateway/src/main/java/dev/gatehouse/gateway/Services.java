package dev.gatehouse.gateway;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Ticker;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import com.nimbusds.jose.jwk.OctetSequenceKey;
import com.nimbusds.jose.jwk.gen.OctetSequenceKeyGenerator;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.cluster.Cluster;
import dev.gatehouse.config.decisionpoints.Point;
import dev.gatehouse.config.idp.ProviderLink;
import dev.gatehouse.config.keys.KeyDirectory;
import dev.gatehouse.config.observe.Tracing;
import dev.gatehouse.config.signin.Oidc;
import dev.gatehouse.gateway.authenticate.oidc.BackChannelHeader;
import dev.gatehouse.gateway.authenticate.oidc.PersonResolver;
import dev.gatehouse.gateway.authenticate.oidc.Provider;
import dev.gatehouse.gateway.authenticate.session.CookieCipher;
import dev.gatehouse.gateway.authenticate.session.LocalSessions;
import dev.gatehouse.gateway.authenticate.session.RedisSessions;
import dev.gatehouse.gateway.authenticate.session.SessionStore;
import dev.gatehouse.gateway.authenticate.session.TokenRefreshes;
import dev.gatehouse.gateway.authenticate.signin.BackChannelLogout;
import dev.gatehouse.gateway.authenticate.signin.PendingSignIns;
import dev.gatehouse.gateway.authenticate.token.AccessTokens;
import dev.gatehouse.gateway.forward.identity.AssertionKey;
import dev.gatehouse.gateway.forward.identity.Assertions;
import dev.gatehouse.gateway.forward.upstream.Backends;
import dev.gatehouse.gateway.guard.ratelimit.Buckets;
import dev.gatehouse.gateway.guard.ratelimit.LocalBuckets;
import dev.gatehouse.gateway.guard.ratelimit.SharedBuckets;
import dev.gatehouse.gateway.guard.waf.Firewall;
import dev.gatehouse.gateway.observe.EventLog;
import dev.gatehouse.gateway.observe.Metrics;
import dev.gatehouse.gateway.observe.Traces;
import dev.gatehouse.gateway.observe.decisions.RecentDecisions;
import dev.gatehouse.gateway.observe.decisions.ShadowMode;
import dev.gatehouse.gateway.reply.console.ConsolePages;
import dev.gatehouse.pdp.remote.PointConnection;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.facts.DirectoryView;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import org.jspecify.annotations.Nullable;
import reactor.netty.resources.LoopResources;

/** What outlives a reload: threads, pools, sessions, keys, the provider's documents and meters. */
final class Services implements AutoCloseable {
  final InstantSource clock;
  final @Nullable ProviderLink link;
  final DirectoryView directory;
  final EventLog log;
  final Metrics metrics = new Metrics();
  final @Nullable Traces traces;
  final AssertionKey assertionKey;
  final PendingSignIns pendingSignIns;
  final SessionStore sessions;
  final TokenRefreshes refreshes;
  final BackChannelLogout backChannelLogout;
  final LoopResources loops;
  final Backends backends;
  final Buckets buckets;
  final Firewall firewall = new Firewall(metrics);
  final RecentDecisions recent;
  final ShadowMode shadow;
  volatile @Nullable ConsolePages console;
  private final StatsCounter roleCounts = metrics.cache("rbac");
  private final StatsCounter conditionCounts = metrics.cache("abac");
  private final StatsCounter assertionCounts = metrics.cache("assertions");
  private final StatsCounter tokenCounts = metrics.cache("tokens");
  private final StatsCounter answerCounts = metrics.cache("decision_points");
  private @Nullable Provider provider;
  private List<BackChannelHeader> providerHeaders = List.of();

  Services(
      Settings settings,
      @Nullable ProviderLink link,
      DirectoryView directory,
      EventLog log,
      InstantSource clock) {
    KeyDirectory keys = new KeyDirectory(settings.dataDir());
    Tracing tracing = settings.tracing();
    Cluster cluster = settings.cluster();
    this.clock = clock;
    this.link = link;
    this.directory = directory;
    this.log = log;
    this.recent = new RecentDecisions(clock);
    this.shadow = new ShadowMode(log, metrics, link == null ? null : directory);
    this.assertionKey = new AssertionKey(keys);
    this.pendingSignIns =
        new PendingSignIns(
            new CookieCipher(cluster == null ? ownSecret(keys) : cluster.secret()), clock);
    this.traces = tracing == null ? null : new Traces(tracing);
    this.sessions = sessionStore(cluster, metrics, clock);
    Buckets local = new LocalBuckets(Ticker.systemTicker());
    this.buckets =
        sessions instanceof RedisSessions shared ? new SharedBuckets(shared.link(), local) : local;
    this.refreshes = new TokenRefreshes(sessions, clock);
    this.backChannelLogout = new BackChannelLogout(sessions, clock);
    this.loops =
        LoopResources.create("gatehouse", Runtime.getRuntime().availableProcessors(), true);
    this.backends = new Backends(loops, metrics);
    metrics.counter("gatehouse.log.lost", log::lost);
    metrics.gauge("gatehouse.sessions", sessions::count);
  }

  private static String ownSecret(KeyDirectory keys) {
    return keys.key(
        "sign-in.jwk",
        () -> new OctetSequenceKeyGenerator(256).generate().toJSONString(),
        json -> OctetSequenceKey.parse(json).getKeyValue().toString());
  }

  private static SessionStore sessionStore(
      @Nullable Cluster cluster, Metrics metrics, InstantSource clock) {
    long maxBytes = Runtime.getRuntime().maxMemory() / 4;
    if (cluster == null) {
      return new LocalSessions(metrics.cache("sessions"), maxBytes, clock);
    }
    RedisSessions shared = new RedisSessions(cluster, metrics.cache("sessions"), maxBytes, clock);
    metrics.gauge("gatehouse.redis.up", () -> shared.link().isInStep() ? 1 : 0);
    return shared;
  }

  /** The same provider for as long as its settings stay the same. */
  synchronized Provider provider(Settings settings) {
    Oidc wanted =
        link == null
            ? requireNonNull(settings.signIn().provider())
            : link.asProvider(requireNonNull(settings.idp()).issuer());
    List<BackChannelHeader> headers = BackChannelHeader.all(settings, link);
    if (provider == null
        || !provider.settings().equals(wanted)
        || !headers.equals(providerHeaders)) {
      provider = new Provider(wanted, backends.ownCalls(wanted.trusted()), headers, clock);
      providerHeaders = headers;
    }
    return provider;
  }

  PointConnection remote(Point point) {
    return new PointConnection(
        point, backends.ownCalls(point.trusted()), metrics.registry(), answerCounts);
  }

  Decider decider(Settings settings) {
    return new Decider(
        settings.roles(),
        new Decider.Caching(
            settings.cache().rbac(),
            settings.cache().abac(),
            roleCounts,
            conditionCounts,
            Ticker.systemTicker()));
  }

  Assertions assertions() {
    return new Assertions(assertionKey, clock, assertionCounts);
  }

  AccessTokens accessTokens(Provider issuer, PersonResolver persons) {
    return new AccessTokens(issuer, persons, clock, tokenCounts);
  }

  @Override
  public void close() {
    if (traces != null) {
      traces.close();
    }
    shadow.close();
    sessions.close();
    backends.close();
    loops.disposeLater(Duration.ZERO, Duration.ofSeconds(2)).block();
  }
}
