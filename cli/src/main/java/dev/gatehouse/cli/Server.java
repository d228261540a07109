package dev.gatehouse.cli;

import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.Gateway;
import dev.gatehouse.idp.IdentityProvider;
import java.time.InstantSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.bridge.SLF4JBridgeHandler;

/** The gateway and the embedded provider, started and stopped together. */
final class Server implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Server.class);

  private final Settings settings;
  private final IdentityProvider provider;
  private final Gateway gateway;

  private Server(Settings settings, IdentityProvider provider, Gateway gateway) {
    this.settings = settings;
    this.provider = provider;
    this.gateway = gateway;
  }

  static Server start(Settings settings, InstantSource clock) {
    SLF4JBridgeHandler.removeHandlersForRootLogger();
    SLF4JBridgeHandler.install();
    IdentityProvider provider = IdentityProvider.start(() -> settings, clock);
    try {
      return new Server(settings, provider, Gateway.start(settings, provider.link(), clock));
    } catch (RuntimeException e) {
      provider.close();
      throw e;
    }
  }

  void announce() {
    LOG.info(
        "ready: listening on {}, management on {}",
        settings.server().listen(),
        settings.management());
  }

  @Override
  public void close() {
    gateway.close();
    provider.close();
  }
}
