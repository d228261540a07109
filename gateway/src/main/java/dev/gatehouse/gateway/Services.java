package dev.gatehouse.gateway;

import com.github.benmanes.caffeine.cache.Ticker;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import dev.gatehouse.config.KeyDirectory;
import dev.gatehouse.config.ProviderLink;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.Transport;
import dev.gatehouse.gateway.identity.AssertionKey;
import dev.gatehouse.gateway.identity.Assertions;
import dev.gatehouse.gateway.observe.EventLog;
import dev.gatehouse.gateway.observe.Metrics;
import dev.gatehouse.gateway.observe.Traces;
import dev.gatehouse.gateway.session.Sessions;
import dev.gatehouse.gateway.signin.PendingSignIns;
import dev.gatehouse.gateway.signin.Provider;
import dev.gatehouse.gateway.upstream.Backends;
import dev.gatehouse.policy.decision.Decider;
import java.time.Duration;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;
import reactor.netty.resources.LoopResources;

/** What outlives a reload: threads, pools, sessions, keys and meters. */
final class Services implements AutoCloseable {
  final InstantSource clock;
  final ProviderLink link;
  final EventLog log;
  final AssertionKey assertionKey;
  final @Nullable Traces traces;
  final Metrics metrics = new Metrics();
  final Sessions sessions = new Sessions(metrics.cache("sessions"));
  final PendingSignIns pendingSignIns;
  final LoopResources loops;
  final Backends backends;
  final Provider provider;
  private final StatsCounter roleCounts = metrics.cache("rbac");
  private final StatsCounter conditionCounts = metrics.cache("abac");

  private final StatsCounter assertionCounts = metrics.cache("assertions");

  Services(Settings settings, ProviderLink link, EventLog log, InstantSource clock) {
    KeyDirectory keys = new KeyDirectory(settings.dataDir());
    Settings.Tracing tracing = settings.tracing();
    this.log = log;
    this.assertionKey = new AssertionKey(keys);
    this.traces = tracing == null ? null : new Traces(tracing);
    this.clock = clock;
    this.link = link;
    this.pendingSignIns = new PendingSignIns(keys, clock);
    this.loops =
        LoopResources.create("gatehouse", Runtime.getRuntime().availableProcessors(), true);
    this.backends = new Backends(loops, metrics);
    this.provider =
        new Provider(settings.idp().issuer(), link, backends.ownCalls(Transport.DEFAULT));
    metrics.counter("gatehouse.log.lost", log::lost);
    metrics.gauge("gatehouse.sessions", sessions::count);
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

  @Override
  public void close() {
    if (traces != null) {
      traces.close();
    }
    backends.close();
    loops.disposeLater(Duration.ZERO, Duration.ofSeconds(2)).block();
  }
}
