package dev.gatehouse.cli.store;

import dev.gatehouse.cli.options.ConfigurationOption;
import dev.gatehouse.cli.options.ConfigurationSource;
import dev.gatehouse.cli.terminal.ExitCodes;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.config.problems.StartupException;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.Administration;
import java.util.function.Function;
import picocli.CommandLine.Mixin;

/** Opens the store that a configuration names, for one command. */
final class StoreAccess {
  @Mixin private final ConfigurationOption configuration = new ConfigurationOption();

  Settings settings() throws InvalidConfigurationException {
    ConfigurationSource source = configuration.source();
    Settings settings = source.load(false);
    if (settings.idp() == null) {
      throw new StartupException(
          source + " names an external provider, so Gatehouse stores no people or clients", null);
    }
    return settings;
  }

  /** Prints the text that {@code work} gives, and returns the exit code. */
  int run(Function<Administration, String> work) throws InvalidConfigurationException {
    Settings settings = settings();
    try {
      String text = with(settings, store -> work.apply(new Administration(settings, store)));
      System.out.println(text);
      return ExitCodes.FINE;
    } catch (Administration.Refused refused) {
      System.err.println("gatehouse: " + refused.getMessage());
      return ExitCodes.NEGATIVE;
    }
  }

  static <T> T with(Settings settings, Function<Store, T> work) {
    try (Store store = Store.open(settings)) {
      T result = work.apply(store);
      CommandAudit.writeToFile(settings, store);
      return result;
    } catch (RuntimeException e) {
      throw Store.isFailure(e) ? Store.failure(settings, e) : e;
    }
  }
}
