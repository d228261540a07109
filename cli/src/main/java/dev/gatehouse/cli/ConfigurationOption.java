package dev.gatehouse.cli;

import dev.gatehouse.config.InvalidConfigurationException;
import dev.gatehouse.config.Problem;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.load.SettingsLoader;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The {@code -c} option, and loading what it names. */
final class ConfigurationOption {
  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description = "The configuration file (default: ${DEFAULT-VALUE}).")
  Path file = Path.of("gatehouse.yaml");

  /** Loads the file and prints its warnings. */
  Settings load() throws InvalidConfigurationException {
    Settings settings = SettingsLoader.load(file, System.getenv());
    settings
        .warnings()
        .forEach(
            w ->
                System.err.println(
                    new Problem(w.file(), w.line(), w.column(), "warning: " + w.message())));
    return settings;
  }
}
