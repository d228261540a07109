package dev.gatehouse.config;

import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a directory, and {@link ConfigurationFiles} in it. */
public abstract class ConfigurationFixture {
  @TempDir protected Path directory;
  protected ConfigurationFiles files;

  @BeforeEach
  protected void start() {
    files = new ConfigurationFiles(directory);
  }
}
