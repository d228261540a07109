package dev.gatehouse.cli;

import dev.gatehouse.config.InvalidConfigurationException;
import dev.gatehouse.config.Settings;
import java.time.InstantSource;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "serve", description = "Run the gateway.")
final class ServeCommand implements Callable<Integer> {
  @Mixin private final ConfigurationOption configuration = new ConfigurationOption();

  @Override
  public Integer call() throws InvalidConfigurationException, InterruptedException {
    Settings settings = configuration.load();
    CountDownLatch termination = Signals.termination();
    try (Server server = Server.start(settings, InstantSource.system())) {
      server.announce();
      termination.await();
    }
    return Main.FINE;
  }
}
