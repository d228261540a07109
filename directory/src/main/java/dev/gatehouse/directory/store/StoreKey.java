package dev.gatehouse.directory.store;

import com.nimbusds.jose.jwk.OctetSequenceKey;
import com.nimbusds.jose.jwk.gen.OctetSequenceKeyGenerator;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.cluster.Database;
import dev.gatehouse.config.keys.KeyDirectory;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.config.problems.StartupException;
import java.nio.file.Files;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * The store's own key. It lies in the store, encrypted with a secret from outside, so changing that
 * secret rewrites one value.
 */
final class StoreKey {
  static final String FILE = "store.jwk";
  private static final String PURPOSE = "store key";

  private StoreKey() {}

  static StoreCipher open(JdbcClient sql, Settings settings) {
    String sealed =
        sql.sql("SELECT sealed_key FROM store").query((row, n) -> row.getString(1)).single();
    Database database = settings.database();
    KeyDirectory keys = new KeyDirectory(settings.dataDir());
    if (sealed.isEmpty()) {
      LostStore.requireFirstStart(settings);
    }
    if (database == null && !sealed.isEmpty() && Files.notExists(keys.file(FILE))) {
      throw mismatch(null, keys);
    }
    StoreCipher outer = new StoreCipher(database == null ? fromFile(keys) : database.secret());
    Optional<String> current = outer.open(PURPOSE, sealed);
    if (current.isPresent()) {
      return new StoreCipher(current.get());
    }
    String key =
        sealed.isEmpty()
            ? Secrets.token()
            : Optional.ofNullable(database)
                .map(Database::previousSecret)
                .flatMap(previous -> new StoreCipher(previous).open(PURPOSE, sealed))
                .orElseThrow(() -> mismatch(database, keys));
    sql.sql("UPDATE store SET sealed_key = ?").param(outer.seal(PURPOSE, key)).update();
    return new StoreCipher(key);
  }

  private static String fromFile(KeyDirectory keys) {
    return keys.key(
        FILE,
        () -> new OctetSequenceKeyGenerator(256).generate().toJSONString(),
        json -> OctetSequenceKey.parse(json).getKeyValue().toString());
  }

  private static StartupException mismatch(@Nullable Database database, KeyDirectory keys) {
    return new StartupException(
        database == null
            ? keys.file(FILE)
                + " is missing, or is not the key that the store was encrypted with; restore it from a backup"
            : "cluster.secret is not the one that "
                + database
                + " was encrypted with; to change it, put the old one in cluster.previous-secret",
        null);
  }
}
