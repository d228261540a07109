package dev.gatehouse.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.problems.InvalidConfigurationException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Assertions;

/** Writes and loads configuration files for tests. */
public final class ConfigurationFiles {
  public static final String HASH = "$2y$04$abcdefghijklmnopqrstuuABCDEFGHIJKLMNOPQRSTUVWXYZ01234";

  /** Eight lines, ending inside the application, so that tests can append to it or to the root. */
  public static final String BASE =
      """
      users:
        - {login: alice, password: "${HASH}", groups: [sales]}
      roles:
        manager: {users: [alice]}
      applications:
        - name: shop
          url: https://shop.example.com
          upstream: http://127.0.0.1:3000
      """;

  private final Path file;

  public ConfigurationFiles(Path directory) {
    this.file = directory.resolve("gatehouse.yaml");
  }

  public Settings load(byte[] bytes) throws Exception {
    return SettingsLoader.load(
        Files.write(file, bytes), Map.of("HASH", HASH, "TRICKY", "a: [${HASH}"));
  }

  public Settings load(String text) throws Exception {
    return load(text.getBytes(UTF_8));
  }

  /** The errors, each as "line:column: message". */
  public List<String> errors(byte[] bytes) {
    var failure = Assertions.assertThrows(InvalidConfigurationException.class, () -> load(bytes));
    assertThat(failure.problems())
        .allSatisfy(problem -> assertThat(problem.toString()).startsWith(file + ":"));
    return failure.problems().stream()
        .map(p -> p.line() + ":" + p.column() + ": " + p.message())
        .toList();
  }

  public List<String> errors(String text) {
    return errors(text.getBytes(UTF_8));
  }

  /** The only error in {@link #BASE} with one more line. It must be on that line. */
  public String errorIn(String line) {
    List<String> errors = errors(BASE + line + "\n");
    assertThat(errors).singleElement().asString().startsWith("9:");
    return errors.get(0);
  }
}
