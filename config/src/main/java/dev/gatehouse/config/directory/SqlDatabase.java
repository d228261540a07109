package dev.gatehouse.config.directory;

import dev.gatehouse.config.keys.Secrets;
import java.util.Optional;

/** A source's {@code sql}: a database in the Universal Connector's layout. */
public record SqlDatabase(String url, String user, String password) implements Source.Place {
  @Override
  public Optional<String> neededForChanges() {
    return Optional.empty();
  }

  /** A URL can hold a password. */
  @Override
  public String toString() {
    return Secrets.digest(url.replaceAll("(?i)password=[^&;]*", ""));
  }
}
