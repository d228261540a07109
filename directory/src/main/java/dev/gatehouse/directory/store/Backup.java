package dev.gatehouse.directory.store;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.keys.KeyDirectory;
import dev.gatehouse.config.keys.OwnerOnly;
import dev.gatehouse.config.problems.FileErrors;
import dev.gatehouse.config.problems.StartupException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Copies the embedded store, as it was at one moment, while others go on using it. */
public final class Backup {
  private Backup() {}

  /**
   * Returns the key file without which the copy cannot be opened. Throws {@link StartupException}.
   */
  public static Path write(Settings settings, Path target) {
    Path source = Connections.file(settings);
    if (settings.database() != null) {
      throw new StartupException(
          "the store is in " + settings.database() + "; back it up with pg_dump", null);
    }
    LostStore.requireFile(settings);
    if (Files.notExists(source)) {
      throw new StartupException("there is no store at " + source + "; check data-dir", null);
    }
    if (Files.exists(target, LinkOption.NOFOLLOW_LINKS)) {
      throw new StartupException(target + " exists already; choose another name", null);
    }
    if (!Files.isDirectory(requireNonNull(target.toAbsolutePath().getParent()))) {
      throw new StartupException("cannot write " + target + ": its directory does not exist", null);
    }
    try {
      copy(source, target.toAbsolutePath());
    } catch (IOException e) {
      throw new StartupException("cannot write " + target + ": " + FileErrors.describe(e), e);
    } catch (DataAccessException e) {
      throw Store.failure(settings, e);
    }
    return new KeyDirectory(settings.dataDir()).file(StoreKey.FILE);
  }

  /** Under its final name, a copy is whole. */
  private static void copy(Path source, Path target) throws IOException {
    Path temporary =
        Files.createTempFile(
            requireNonNull(target.getParent()), "backup", ".tmp", OwnerOnly.file(target));
    try {
      JdbcClient.create(Connections.embedded(source))
          .sql("VACUUM INTO ?")
          .param(temporary.toString())
          .update();
      try (FileChannel written = FileChannel.open(temporary, StandardOpenOption.WRITE)) {
        written.force(true);
      }
      Files.move(temporary, target);
    } finally {
      Files.deleteIfExists(temporary);
    }
  }
}
