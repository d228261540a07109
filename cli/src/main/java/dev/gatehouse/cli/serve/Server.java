package dev.gatehouse.cli.serve;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.RestartKeys;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.users.User;
import dev.gatehouse.config.users.Users;
import dev.gatehouse.console.Console;
import dev.gatehouse.console.GatewayState;
import dev.gatehouse.directory.sync.report.SyncReport;
import dev.gatehouse.gateway.Gateway;
import dev.gatehouse.gateway.exchange.RefusalException;
import dev.gatehouse.gateway.observe.EventLog;
import dev.gatehouse.gateway.observe.Metrics;
import dev.gatehouse.idp.IdentityProvider;
import dev.gatehouse.idp.saml.Partners;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.slf4j.bridge.SLF4JBridgeHandler;
import reactor.core.publisher.Hooks;

/**
 * The gateway and, if it is used, the embedded provider, started, reloaded and stopped together.
 */
public final class Server implements AutoCloseable, Console.ServerState {
  private final AtomicReference<Settings> settings;
  private final EventLog log;
  private final @Nullable IdentityProvider provider;
  private final RunningDirectory directory;
  private final Gateway gateway;
  private volatile Console.ReloadState reloads =
      new Console.ReloadState(Instant.now(), List.of(), List.of());

  private Server(
      AtomicReference<Settings> settings,
      EventLog log,
      @Nullable IdentityProvider provider,
      RunningDirectory directory,
      Gateway gateway) {
    this.directory = directory;
    this.settings = settings;
    this.log = log;
    this.provider = provider;
    this.gateway = gateway;
  }

  public static Server start(Settings first) {
    SLF4JBridgeHandler.removeHandlersForRootLogger();
    SLF4JBridgeHandler.install();
    tuneNetty();
    Hooks.onErrorDropped(LateFailures::log);
    checkSaml(first);
    InstantSource clock = InstantSource.system();
    AtomicReference<Settings> settings = new AtomicReference<>(first);
    // The provider must know the applications that decision points bring, to send people back to
    // them.
    AtomicReference<Supplier<Settings>> inForce = new AtomicReference<>(() -> first);
    Supplier<Settings> current = () -> requireNonNull(inForce.get()).get();
    EventLog log = new EventLog(clock);
    IdentityProvider provider =
        first.idp() == null
            ? null
            : IdentityProvider.start(
                current, event -> log.audit(current.get().logs(), event), clock);
    RunningDirectory directory =
        new RunningDirectory(() -> requireNonNull(settings.get()), provider, log, clock);
    try {
      directory.prepare(first);
      Gateway gateway =
          Gateway.start(first, provider == null ? null : provider.link(), directory, log, clock);
      if (provider != null) {
        provider.connect(gateway::signOut, gateway::isInUse);
      }
      inForce.set(gateway::settings);
      Server server = new Server(settings, log, provider, directory, gateway);
      gateway.attach(
          new Console(
              new GatewayState(
                  gateway::settings,
                  gateway.recent(),
                  gateway::sessions,
                  gateway.metrics().registry()),
              server,
              clock));
      gateway.metrics().gauge("gatehouse.sources.failing", directory::failingSources);
      gateway.metrics().gauge("gatehouse.sources.unread", directory::unreadSources);
      gateway.metrics().gauge("gatehouse.sources.bad.rows", () -> directory.counted("bad rows"));
      gateway.metrics().gauge("gatehouse.accounts.held", () -> directory.counted("held"));
      gateway
          .metrics()
          .gauge(
              "gatehouse.people.held",
              () -> provider == null ? 0 : provider.inFile().held().size());
      directory.follow();
      return server;
    } catch (RuntimeException e) {
      directory.close();
      Optional.ofNullable(provider).ifPresent(IdentityProvider::close);
      throw e;
    }
  }

  @Override
  public Optional<SyncReport> lastRun(String source) {
    return directory.lastRun(source);
  }

  @Override
  public List<User> people() {
    return directory.people();
  }

  @Override
  public Users peopleInFile() {
    return provider == null ? gateway.settings().users() : provider.inFile().users();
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
    checkSaml(held.settings());
    directory.prepare(held.settings());
    Users before = peopleInFile();
    gateway.reload(held.settings());
    settings.set(held.settings());
    endReplacedPasswords(before, peopleInFile());
    directory.follow();
    reloads = new Console.ReloadState(Instant.now(), List.of(), held.keys());
    return held.keys();
  }

  /** The libraries read these once, when they are first used. */
  private static void tuneNetty() {
    // A debugging aid, which takes a stack trace for some of all buffers. The tests switch it on.
    System.getProperties().putIfAbsent("io.netty.leakDetection.level", "disabled");
    // How many pieces of a body, of up to 64 KiB each, can wait for one slow receiver.
    System.getProperties().putIfAbsent("reactor.netty.send.maxPrefetchSize", "4");
  }

  /** The provider does this too, but only while it can reach its store. */
  private void endReplacedPasswords(Users before, Users after) {
    try {
      before.all().stream()
          .filter(
              user ->
                  after.withSubject(user.subject()) != null
                      && !user.stamp().equals(after.stampOf(user.subject())))
          .forEach(user -> gateway.signOut(user.subject(), null));
    } catch (RefusalException redisIsDown) {
      LoggerFactory.getLogger(Server.class)
          .warn("sessions under replaced passwords will end once Redis and the store are back");
    }
  }

  /** Only the provider can read metadata. Throws {@link StartupException}. */
  public static void checkSaml(Settings settings) {
    if (settings.idp() != null && settings.idp().usesSaml()) {
      Partners.check(settings.idp());
    }
  }

  Metrics metrics() {
    return gateway.metrics();
  }

  @Override
  public void close() {
    gateway.close();
    directory.close();
    if (provider != null) {
      provider.close();
    }
    log.close();
  }
}
