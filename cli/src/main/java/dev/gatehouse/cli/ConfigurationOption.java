package dev.gatehouse.cli;

import dev.gatehouse.config.Problem;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.environment.EnvironmentSettings;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code -c} option. */
final class ConfigurationOption {
  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description =
          "The configuration file (default: gatehouse.yaml or, if there is none, environment variables).")
  private @Nullable Path file;

  ConfigurationSource source() {
    Path usual = Path.of("gatehouse.yaml");
    if (file == null
        && Files.notExists(usual, LinkOption.NOFOLLOW_LINKS)
        && EnvironmentSettings.areMeant(System.getenv())) {
      return new ConfigurationSource(null);
    }
    return new ConfigurationSource(file == null ? usual : file);
  }

  static void printWarnings(Settings settings) {
    settings
        .warnings()
        .forEach(
            w ->
                System.err.println(
                    new Problem(w.file(), w.line(), w.column(), "warning: " + w.message())));
  }
}
