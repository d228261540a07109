package dev.gatehouse.directory.store;

import com.zaxxer.hikari.HikariDataSource;
import dev.gatehouse.config.Settings;
import java.nio.file.Files;
import java.util.Optional;
import java.util.function.Function;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Reads the store for a command that only looks. It creates and migrates nothing, and needs no key.
 */
public final class ReadOnlyStore {
  private ReadOnlyStore() {}

  /** Empty if there is no store yet. Throws {@link StartupException} if it cannot be read. */
  public static <T> Optional<T> at(Settings settings, Function<JdbcClient, T> reader) {
    if (settings.hasStore()) {
      LostStore.requireFile(settings);
    }
    if (!hasStore(settings)) {
      return Optional.empty();
    }
    try (HikariDataSource pool = Connections.to(settings)) {
      return Optional.of(reader.apply(JdbcClient.create(pool)));
    } catch (RuntimeException e) {
      throw Store.failure(settings, e);
    }
  }

  /** Whether there is one to look at. */
  public static boolean hasStore(Settings settings) {
    return settings.hasStore()
        && (settings.database() != null || Files.exists(Connections.file(settings)));
  }
}
