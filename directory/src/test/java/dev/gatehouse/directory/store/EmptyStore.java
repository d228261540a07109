package dev.gatehouse.directory.store;

import dev.gatehouse.config.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Opens stores for tests. Only the first is migrated; the others start as copies of it. */
public final class EmptyStore {
  private static final String KEY = "keys/" + StoreKey.FILE;
  private static byte[] database;
  private static byte[] key;

  private EmptyStore() {}

  /** {@code settings} name a data-dir that has no store yet. */
  public static synchronized Store open(Settings settings) throws IOException {
    Path keyFile = settings.dataDir().resolve(KEY);
    if (database == null) {
      Store.open(settings).close();
      key = Files.readAllBytes(keyFile);
      database = Files.readAllBytes(Connections.file(settings));
    } else {
      Files.createDirectories(keyFile.getParent());
      Files.write(keyFile, key);
      Files.write(Connections.file(settings), database);
    }
    return Store.open(settings);
  }
}
