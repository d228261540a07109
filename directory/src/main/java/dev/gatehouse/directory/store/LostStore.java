package dev.gatehouse.directory.store;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.keys.KeyDirectory;
import dev.gatehouse.config.keys.OwnerOnly;
import dev.gatehouse.config.problems.StartupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Tells a store that has been lost from a first start. An empty one has no second factors and no
 * leavers, so only an admin may start afresh.
 */
final class LostStore {
  private LostStore() {}

  /** Says that this data-dir has been used with a database. */
  private static Path marker(Settings settings) {
    return settings.dataDir().resolve("database-in-use");
  }

  /**
   * Call before the database is opened, which would create its file. Throws {@link
   * StartupException}.
   */
  static void requireFile(Settings settings) {
    if (settings.database() == null
        && (Connections.file(settings).toFile().length() == 0 || Files.exists(marker(settings)))) {
      requireFirstStart(settings);
    }
  }

  /** Call if the store is empty. Throws {@link StartupException}. */
  static void requireFirstStart(Settings settings) {
    Path key = new KeyDirectory(settings.dataDir()).file(StoreKey.FILE);
    String afresh =
        ", or, to start afresh without anyone's passwords, second factors and accounts, delete ";
    if (Files.exists(marker(settings))) {
      throw new StartupException(
          settings.database() == null
              ? "the store was in a database, and cluster.database is not set; set it again or, to go on without all that is there, delete "
                  + marker(settings)
              : settings.database()
                  + " is empty, though this node has had a store there; check cluster.database, restore it from a backup"
                  + afresh
                  + marker(settings),
          null);
    }
    if (Files.exists(key)) {
      throw new StartupException(
          (settings.database() == null
                  ? Connections.file(settings)
                      + " is missing or empty, though its key is there; restore it from a backup"
                  : settings.database()
                      + " is empty, and nothing is copied to it from "
                      + Connections.file(settings)
                      + "; take cluster.database out")
              + afresh
              + "or move away "
              + key,
          null);
    }
  }

  /** Call once the store is open. */
  static void remember(Settings settings) {
    Path marker = marker(settings);
    try {
      if (settings.database() != null && Files.notExists(marker)) {
        Files.createDirectories(settings.dataDir(), OwnerOnly.directory(marker));
        Files.writeString(marker, "While this file is here, Gatehouse refuses an empty store.\n");
      }
    } catch (IOException readOnly) {
      // With a database, a node may run without a data-dir that it can write.
    }
  }
}
