package dev.gatehouse.directory.store;

import static java.util.Objects.requireNonNull;

import com.zaxxer.hikari.HikariDataSource;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.cluster.Database;
import dev.gatehouse.config.keys.OwnerOnly;
import dev.gatehouse.config.problems.FileErrors;
import dev.gatehouse.config.problems.StartupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteDataSource;

/** Pools of connections to the two kinds of database. Each wait has a limit. */
final class Connections {
  private static final int PATIENCE_SECONDS = 5;

  private Connections() {}

  static Path file(Settings settings) {
    return settings.dataDir().resolve("gatehouse.db");
  }

  /** Connects on first use. */
  static HikariDataSource to(Settings settings) {
    HikariDataSource pool = new HikariDataSource();
    pool.setPoolName("gatehouse-store");
    pool.setMinimumIdle(1);
    pool.setConnectionTimeout(PATIENCE_SECONDS * 1000L);
    pool.setValidationTimeout(1000);
    Database database = settings.database();
    if (database == null) {
      pool.setMaximumPoolSize(4);
      pool.setDataSource(embedded(created(file(settings))));
    } else {
      pool.setMaximumPoolSize(10);
      pool.setJdbcUrl("jdbc:postgresql://" + database.address());
      pool.setUsername(database.user());
      pool.setPassword(database.password());
      pool.addDataSourceProperty("ApplicationName", "gatehouse");
      pool.addDataSourceProperty("connectTimeout", "" + PATIENCE_SECONDS);
      pool.addDataSourceProperty("socketTimeout", "30");
      // The detail quotes a row's values.
      pool.addDataSourceProperty("logServerErrorDetail", "false");
    }
    return pool;
  }

  static SQLiteDataSource embedded(Path file) {
    SQLiteConfig config = new SQLiteConfig();
    config.setJournalMode(SQLiteConfig.JournalMode.WAL);
    config.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
    // A transaction that began by reading could not wait for the right to write.
    config.setTransactionMode(SQLiteConfig.TransactionMode.IMMEDIATE);
    config.setBusyTimeout(PATIENCE_SECONDS * 1000);
    config.setTempStore(SQLiteConfig.TempStore.MEMORY);
    config.enforceForeignKeys(true);
    SQLiteDataSource source = new SQLiteDataSource(config);
    source.setUrl("jdbc:sqlite:" + file.toUri());
    return source;
  }

  /** SQLite would let everyone read the file. Its journal takes over these permissions. */
  private static Path created(Path file) {
    try {
      if (!Files.isDirectory(requireNonNull(file.getParent()))) {
        Files.createDirectories(file.getParent(), OwnerOnly.directory(file));
      }
      return Files.exists(file) ? file : Files.createFile(file, OwnerOnly.file(file));
    } catch (IOException e) {
      if (Files.isRegularFile(file)) {
        return file; // Another process was first.
      }
      throw new StartupException(
          "cannot use "
              + file
              + ": "
              + FileErrors.describe(e)
              + "; set data-dir to a directory that this user can write",
          e);
    }
  }
}
