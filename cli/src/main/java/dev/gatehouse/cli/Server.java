package dev.gatehouse.cli;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.RestartKeys;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.User;
import dev.gatehouse.console.Console;
import dev.gatehouse.gateway.Gateway;
import dev.gatehouse.gateway.observe.EventLog;
import dev.gatehouse.gateway.observe.Metrics;
import dev.gatehouse.idp.IdentityProvider;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.bridge.SLF4JBridgeHandler;

/**
 * The gateway and, if it is used, the embedded provider, started, reloaded and stopped together.
 */
final class Server implements AutoCloseable, Console.Surroundings {
  private final AtomicReference<Settings> settings;
  private final EventLog log;
  private final @Nullable IdentityProvider provider;
  private final Gateway gateway;
  private volatile Console.ReloadState reloads =
      new Console.ReloadState(Instant.now(), List.of(), List.of());

  private Server(
      AtomicReference<Settings> settings,
      EventLog log,
      @Nullable IdentityProvider provider,
      Gateway gateway) {
    this.settings = settings;
    this.log = log;
    this.provider = provider;
    this.gateway = gateway;
  }

  static Server start(Settings first) {
    SLF4JBridgeHandler.removeHandlersForRootLogger();
    SLF4JBridgeHandler.install();
    InstantSource clock = InstantSource.system();
    AtomicReference<Settings> settings = new AtomicReference<>(first);
    // The provider must know the applications that decision points bring, to send people back to
    // them.
    AtomicReference<Supplier<Settings>> inForce = new AtomicReference<>(() -> first);
    Supplier<Settings> current = () -> requireNonNull(inForce.get()).get();
    EventLog log = new EventLog(clock);
    if (first.idp() == null) {
      return new Server(settings, log, null, Gateway.start(first, null, log, clock))
          .withConsole(clock);
    }
    IdentityProvider provider =
        IdentityProvider.start(current, event -> log.audit(current.get().logs(), event), clock);
    try {
      Gateway gateway = Gateway.start(first, provider.link(), log, clock);
      provider.connect(gateway::signOut, gateway::isInUse);
      inForce.set(gateway::settings);
      return new Server(settings, log, provider, gateway).withConsole(clock);
    } catch (RuntimeException e) {
      provider.close();
      throw e;
    }
  }

  private Server withConsole(InstantSource clock) {
    gateway.attach(new Console(gateway, this, clock));
    return this;
  }

  @Override
  public List<User> people() {
    return provider == null ? List.of() : provider.people();
  }

  @Override
  public void signOut(String subject, @Nullable String providerSession) {
    if (provider != null) {
      provider.signOut(subject, providerSession);
    }
    gateway.signOut(subject, providerSession);
  }

  @Override
  public Console.ReloadState reloads() {
    return reloads;
  }

  void reloadFailed(List<String> problems) {
    reloads = new Console.ReloadState(reloads.loaded(), problems, reloads.waiting());
  }

  void shadow(Settings candidate) {
    gateway.shadow(candidate);
  }

  /** Takes on a new configuration, and returns the keys whose change must wait for a restart. */
  List<String> reload(Settings next) {
    RestartKeys held = RestartKeys.hold(requireNonNull(settings.get()), next);
    gateway.reload(held.settings());
    settings.set(held.settings());
    reloads = new Console.ReloadState(Instant.now(), List.of(), held.keys());
    return held.keys();
  }

  Metrics metrics() {
    return gateway.metrics();
  }

  @Override
  public void close() {
    gateway.close();
    if (provider != null) {
      provider.close();
    }
    log.close();
  }
}
