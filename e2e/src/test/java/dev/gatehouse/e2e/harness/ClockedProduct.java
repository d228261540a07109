package dev.gatehouse.e2e.harness;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.observe.AuditEvent;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.gateway.Gateway;
import dev.gatehouse.gateway.observe.EventLog;
import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Visitor;
import dev.gatehouse.idp.IdentityProvider;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;

/**
 * The gateway, and the provider if it is used, in the test's own process, under a clock that the
 * test moves.
 */
public final class ClockedProduct implements AutoCloseable {
  private final int port = Loopback.freePort();
  private final AtomicReference<Duration> ahead = new AtomicReference<>(Duration.ZERO);
  private final InstantSource clock = () -> Instant.now().plus(ahead.get());
  private final EventLog log = new EventLog(clock);
  private final List<AuditEvent> providerEvents = new CopyOnWriteArrayList<>();
  private final Path directory;
  private final Map<String, String> environment = Product.environment(port, Loopback.freePort());
  private volatile Settings settings;
  private final IdentityProvider provider;
  private final Gateway gateway;

  public ClockedProduct(Path directory, String yaml) throws Exception {
    this(directory, yaml, Instant.now());
  }

  public ClockedProduct(Path directory, String yaml, Instant start) throws Exception {
    ahead.set(
        Duration.between(Instant.now(), start).plusMillis(500).truncatedTo(ChronoUnit.SECONDS));
    this.directory = directory;
    this.settings = load(yaml);
    this.provider =
        settings.idp() == null
            ? null
            : IdentityProvider.start(() -> settings, providerEvents::add, clock);
    this.gateway =
        Gateway.start(
            settings,
            provider == null ? null : provider.link(),
            provider == null ? new StoredPeople(null) : provider.stored(),
            log,
            clock);
    if (provider != null) {
      provider.connect(gateway::signOut, gateway::isInUse);
    }
  }

  private Settings load(String yaml) throws Exception {
    return SettingsLoader.load(
        Files.writeString(
            directory.resolve("gatehouse.yaml"),
            Product.complete(yaml) + "\naudit: {file: audit.jsonl}\n"),
        environment);
  }

  public void reload(String yaml) throws Exception {
    Settings next = load(yaml);
    gateway.reload(next);
    settings = next;
  }

  /** Does now what its background work would do within a second. */
  public void catchUp() {
    provider.stored().refresh();
  }

  public Gateway gateway() {
    return gateway;
  }

  public Settings settings() {
    return settings;
  }

  public List<AuditEvent> providerEvents() {
    return providerEvents;
  }

  public InstantSource clock() {
    return clock;
  }

  public void rewind() {
    ahead.set(Duration.ZERO);
  }

  public void pass(Duration time) {
    ahead.accumulateAndGet(time, Duration::plus);
  }

  public Visitor visitor(String... standingHeaders) {
    return new Visitor(port, standingHeaders);
  }

  public int port() {
    return port;
  }

  public int providerPort() {
    return provider.link().address().port();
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
