package dev.gatehouse.gateway.testing;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Settings from a few lines of YAML, with an external provider that is never asked. */
public final class TestSettings {
  private TestSettings() {}

  public static Settings of(String yaml) {
    try {
      Path file = Files.createTempFile("gatehouse", ".yaml");
      try {
        return SettingsLoader.load(
            Files.writeString(
                file,
                "server: {trusted-proxies: [127.0.0.1]}\nsign-in: {issuer: \"https://login.test\", client-id: gatehouse}\n"
                    + yaml),
            Map.of());
      } finally {
        Files.delete(file);
      }
    } catch (IOException | InvalidConfigurationException e) {
      throw new AssertionError(e);
    }
  }

  /** With one application at http://shop.test, which has these further keys in flow style. */
  public static Settings shop(String keys) {
    return shop(keys, "");
  }

  /** The same, with further sections. */
  public static Settings shop(String keys, String sections) {
    return of(
        "applications: [{name: shop, url: \"http://shop.test\", upstream: \"http://127.0.0.1:1\", "
            + keys
            + "}]\n"
            + sections);
  }

  public static Application application(Settings settings) {
    return settings.applications().get(0);
  }
}
