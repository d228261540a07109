package dev.gatehouse.e2e.harness;

import dev.gatehouse.config.ProviderLink;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.load.SettingsLoader;
import dev.gatehouse.gateway.Gateway;
import dev.gatehouse.gateway.observe.EventLog;
import dev.gatehouse.idp.IdentityProvider;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;

/** The gateway and the provider in the test's own process, under a clock that the test moves. */
public final class ClockedProduct implements AutoCloseable {
  private final int port = Loopback.freePort();
  private final AtomicReference<Duration> ahead = new AtomicReference<>(Duration.ZERO);
  private final IdentityProvider provider;
  private final Gateway gateway;
  private final EventLog log;

  public ClockedProduct(Path directory, String yaml) throws Exception {
    this(directory, yaml, UnaryOperator.identity());
  }

  /** {@code relink} can put something else between the gateway and the provider. */
  public ClockedProduct(Path directory, String yaml, UnaryOperator<ProviderLink> relink)
      throws Exception {
    Settings settings =
        SettingsLoader.load(
            Files.writeString(
                directory.resolve("gatehouse.yaml"),
                Product.complete(yaml) + "\naudit: {file: audit.jsonl}\n"),
            Product.environment(port, Loopback.freePort()));
    InstantSource clock = () -> Instant.now().plus(ahead.get());
    this.log = new EventLog(clock);
    this.provider = IdentityProvider.start(() -> settings, event -> {}, clock);
    this.gateway = Gateway.start(settings, relink.apply(provider.link()), log, clock);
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
    provider.close();
    log.close();
  }
}
