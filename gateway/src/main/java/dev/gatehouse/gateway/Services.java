package dev.gatehouse.gateway;

import com.github.benmanes.caffeine.cache.Ticker;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import dev.gatehouse.config.KeyDirectory;
import dev.gatehouse.config.ProviderLink;
import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.forward.Backends;
import dev.gatehouse.gateway.observe.Metrics;
import dev.gatehouse.gateway.session.Sessions;
import dev.gatehouse.gateway.signin.PendingSignIns;
import dev.gatehouse.gateway.signin.Provider;
import dev.gatehouse.policy.decision.Decider;
import java.time.Duration;
import java.time.InstantSource;
import reactor.netty.resources.LoopResources;

/** What outlives a reload: threads, pools, sessions, keys and meters. */
final class Services implements AutoCloseable {
  final InstantSource clock;
  final ProviderLink link;
  final Metrics metrics = new Metrics();
  final Sessions sessions = new Sessions(metrics.cache("sessions"));
  final PendingSignIns pendingSignIns;
  final LoopResources loops;
  final Backends backends;
  final Provider provider;
  private final StatsCounter roleCounts = metrics.cache("rbac");
  private final StatsCounter conditionCounts = metrics.cache("abac");

  Services(Settings settings, ProviderLink link, InstantSource clock) {
    this.clock = clock;
    this.link = link;
    this.pendingSignIns = new PendingSignIns(new KeyDirectory(settings.dataDir()), clock);
    this.loops =
        LoopResources.create("gatehouse", Runtime.getRuntime().availableProcessors(), true);
    this.backends = new Backends(loops);
    this.provider = new Provider(settings.idp().issuer(), link, backends.ownCalls());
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

  @Override
  public void close() {
    backends.close();
    loops.disposeLater(Duration.ZERO, Duration.ofSeconds(2)).block();
  }
}
