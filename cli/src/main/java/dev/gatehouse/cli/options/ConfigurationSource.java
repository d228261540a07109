package dev.gatehouse.cli.options;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.environment.EnvironmentSettings;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.config.problems.Problem;
import dev.gatehouse.config.yaml.LoadedFiles;
import dev.gatehouse.idp.password.Passwords;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The configuration file or variables of a running server: loads them, and tells when a file has
 * changed.
 */
public final class ConfigurationSource {
  private static final Pattern END_MARKER = Pattern.compile("(?s).*\\n\\.\\.\\.\\s*");

  private final @Nullable Path file;
  private LoadedFiles files = new LoadedFiles();
  private String running = "";
  private String lastLoaded = "";
  private Map<String, String> lastHashed = Map.of();

  /** {@code file} is null for the environment. */
  ConfigurationSource(@Nullable Path file) {
    this.file = file;
  }

  /** With {@code wary}, a file that looks cut off is refused even though it may be valid. */
  public Settings load(boolean wary) throws InvalidConfigurationException {
    files = new LoadedFiles();
    if (file == null) {
      return EnvironmentSettings.load(System.getenv(), files, this::hash);
    }
    String text = SettingsLoader.text(file, files);
    if (wary && looksCutOff(running, text)) {
      throw new InvalidConfigurationException(
          List.of(
              new Problem(
                  file.toString(),
                  0,
                  0,
                  "it looks half-written; finish it or, if it is complete, send SIGHUP")));
    }
    Settings settings = SettingsLoader.load(file, text, System.getenv(), files);
    lastLoaded = text;
    return settings;
  }

  /** A new hash of the same password would look like a change of password. */
  private String hash(String password) {
    String hash =
        lastHashed.containsKey(password)
            ? requireNonNull(lastHashed.get(password))
            : Passwords.hash(password);
    lastHashed = Map.of(password, hash);
    return hash;
  }

  /** Notes that what was last loaded is now in force. */
  public void accepted() {
    running = lastLoaded;
  }

  /**
   * Whether {@code next} has lost the end marker, or stops in the middle of a line that {@code old}
   * has whole.
   */
  static boolean looksCutOff(String old, String next) {
    if (END_MARKER.matcher(old).matches() && !END_MARKER.matcher(next).matches()) {
      return true;
    }
    String last = next.substring(next.lastIndexOf('\n') + 1);
    return old.endsWith("\n")
        && !last.isEmpty()
        && old.lines().anyMatch(line -> line.startsWith(last))
        && !old.stripTrailing().endsWith("\n" + last);
  }

  /**
   * How the file and those that it names look now. It equals {@link #asLoaded()} until one changes.
   */
  public Object state() {
    return files.now();
  }

  public Object asLoaded() {
    return files.asRead();
  }

  @Override
  public String toString() {
    return file == null ? "The environment" : file.toString();
  }
}
