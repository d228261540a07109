package dev.gatehouse.gateway;

import dev.gatehouse.config.ProviderLink;
import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.edge.Listeners;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.observe.Management;
import java.time.Duration;
import java.time.InstantSource;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.scheduler.Schedulers;

/** A running gateway. */
public final class Gateway implements AutoCloseable {
  private static final Duration SWEEP_INTERVAL = Duration.ofMinutes(1);

  private final Services services;
  private final Listeners listeners;
  private final Disposable sweeper;
  private final Pipeline pipeline;
  private volatile boolean ready;

  private Gateway(Settings settings, Services services) {
    this.services = services;
    this.listeners = new Listeners(services.loops);
    this.pipeline = new Pipeline(settings, services);
    this.sweeper =
        Flux.interval(SWEEP_INTERVAL, Schedulers.boundedElastic())
            .subscribe(tick -> pipeline.sweepSessions());
  }

  /** Starts listening, or throws {@link StartupException}. */
  public static Gateway start(Settings settings, ProviderLink link, InstantSource clock) {
    Gateway gateway = new Gateway(settings, new Services(settings, link, clock));
    try {
      gateway.open(settings);
      return gateway;
    } catch (RuntimeException e) {
      gateway.close();
      throw e;
    }
  }

  private void open(Settings settings) {
    listeners.open(
        "management.listen", settings.management(), new Management(services.metrics, () -> ready));
    services.provider.discover().block();
    listeners.open(
        "server.listen",
        settings.server().listen(),
        (request, response) -> pipeline.handle(new Exchange(request, response)));
    ready = true;
  }

  @Override
  public void close() {
    ready = false;
    sweeper.dispose();
    listeners.close();
    services.close();
  }
}
