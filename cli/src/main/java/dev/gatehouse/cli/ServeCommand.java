package dev.gatehouse.cli;

import dev.gatehouse.config.InvalidConfigurationException;
import dev.gatehouse.config.Settings;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "serve",
    description = "Run the gateway. It reloads when the file changes, and on SIGHUP.")
final class ServeCommand implements Callable<Integer> {
  @Mixin private final ConfigurationOption configuration = new ConfigurationOption();

  @Override
  public Integer call() throws InvalidConfigurationException, InterruptedException {
    // Left at its default, an early SIGHUP would end the process. Changes until then are found by
    // polling.
    Signals.on("HUP", () -> {});
    ConfigurationSource file = configuration.source();
    Settings settings = file.load(false);
    file.accepted();
    ConfigurationOption.printWarnings(settings);
    CountDownLatch termination = Signals.termination();
    Logger log = LoggerFactory.getLogger(ServeCommand.class);
    try (Server server = Server.start(settings);
        Reloader reloader = new Reloader(file, server)) {
      Signals.on("HUP", reloader::reloadNow);
      Settings.Tls tls = settings.server().tls();
      log.info(
          "ready: listening on {}{}, management on {}",
          settings.server().listen(),
          tls == null ? "" : ", https on " + tls.listen(),
          settings.management());
      termination.await();
      log.info("stopping: requests in flight may finish");
    }
    return Main.FINE;
  }
}
