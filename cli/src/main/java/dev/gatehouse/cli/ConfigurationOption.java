package dev.gatehouse.cli;

import dev.gatehouse.config.Problem;
import dev.gatehouse.config.Settings;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The {@code -c} option. */
final class ConfigurationOption {
  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description = "The configuration file (default: ${DEFAULT-VALUE}).")
  Path file = Path.of("gatehouse.yaml");

  static void printWarnings(Settings settings) {
    settings
        .warnings()
        .forEach(
            w ->
                System.err.println(
                    new Problem(w.file(), w.line(), w.column(), "warning: " + w.message())));
  }
}
