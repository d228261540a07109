package dev.gatehouse.e2e.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** A configuration file. It loads, or gets errors of one line each, and nothing else may happen. */
public final class Configuration {
  private Configuration() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    Path file = Files.write(Scratch.DIRECTORY.resolve("gatehouse.yaml"), input);
    try {
      SettingsLoader.loadRules(file, Map.of());
    } catch (InvalidConfigurationException refused) {
      assertThat(refused.problems())
          .isNotEmpty()
          .allSatisfy(
              problem -> assertThat(problem.toString()).doesNotContain("\n", "\r", "\u001b"));
    }
  }
}
