package dev.gatehouse.e2e.fuzz;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.springframework.util.FileSystemUtils;

/** A directory for the files that the parsers under test insist on. It goes when Java ends. */
final class Scratch {
  static final Path DIRECTORY = create();

  private Scratch() {}

  private static Path create() {
    try {
      Path directory = Files.createTempDirectory("gatehouse-fuzz");
      Runtime.getRuntime()
          .addShutdownHook(new Thread(() -> FileSystemUtils.deleteRecursively(directory.toFile())));
      return directory;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Settings settings(String yaml) {
    try {
      return SettingsLoader.load(
          Files.writeString(DIRECTORY.resolve("fixed.yaml"), yaml), Map.of());
    } catch (IOException | InvalidConfigurationException e) {
      throw new IllegalStateException(e);
    }
  }
}
