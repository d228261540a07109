package dev.gatehouse.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.e2e.harness.Child;
import dev.gatehouse.e2e.harness.Parts;
import dev.gatehouse.e2e.harness.Postgres;
import dev.gatehouse.e2e.harness.Product;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** What happens when memory, a log or the store is not there as it was. */
class LostStateIT {
  private static final String FILE =
      """
      applications: [{name: shop, url: "http://shop.test", upstream: "http://127.0.0.1:1", unmatched: deny}]
      users:
        - {login: alice, password: "${HASH}"}
      """;

  @RegisterExtension final Parts parts = new Parts();
  @TempDir Path directory;

  @Test
  void aReloadThatRunsOutOfHeapIsReportedAndTheNextChangeIsStillSeen() throws Exception {
    Product product =
        parts.keep(new Product(directory, FILE, "-Xmx96m", "-XX:-ExitOnOutOfMemoryError"));
    // One array for this is more than the heap has free, so no other thread runs short.
    replace(product, FILE + "x-filler: \"\u20ac" + "x".repeat(30 << 20) + "\"\n");
    await().until(() -> product.metric("gatehouse_config_broken") == 1);
    assertThat(product.child().output()).contains("heap is too small");

    replace(product, FILE.replace("alice", "bob"));
    await().until(() -> product.metric("gatehouse_config_broken") == 0);
  }

  private void replace(Product product, String yaml) throws IOException {
    Files.move(
        Files.writeString(directory.resolve("next.yaml"), Product.complete(yaml)),
        product.file(),
        StandardCopyOption.ATOMIC_MOVE);
  }

  @Test
  void aCommandWritesItsLineToTheAuditFileWithNoServerRunning() throws Exception {
    Files.writeString(
        directory.resolve("gatehouse.yaml"),
        "idp: {issuer: 'http://login.test/oauth'}\naudit: {file: audit.jsonl}\n");
    Child add =
        parts.keep(
            new Child(
                Product.command(
                    List.of(),
                    "user",
                    "add",
                    "cy",
                    "--groups=admins",
                    "-c",
                    directory + "/gatehouse.yaml"),
                directory));
    assertThat(add.exitCode()).as(add.output()).isZero();
    assertThat(Files.readAllLines(directory.resolve("audit.jsonl")))
        .singleElement()
        .asString()
        .contains(
            "\"event\":\"command\"",
            "\"reason\":\"person_added\"",
            "\"target\":\"cy\"",
            "\"groups\":\"admins\"");
  }

  @Test
  void aNodeThatHasHadADatabaseRefusesAnEmptyOneAndNoneAtAll() throws Exception {
    String provider = "idp: {issuer: 'http://login.test/oauth'}\n";
    String cluster =
        provider + "cluster: {database: \"%s\", secret: 0123456789abcdef0123456789abcdef}";
    Settings shared = load(cluster.formatted(parts.keep(new Postgres()).url()));
    Store.open(load(provider)).close();
    assertThatThrownBy(() -> Store.open(shared))
        .hasMessageContainingAll("nothing is copied", "store.jwk");
    Files.delete(shared.dataDir().resolve("keys/store.jwk"));
    try (Store store = Store.open(shared)) {
      store.sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public").update();
    }
    assertThatThrownBy(() -> Store.open(shared))
        .hasMessageContainingAll("is empty", "database-in-use");
    assertThatThrownBy(() -> Store.open(load(provider)))
        .hasMessageContaining("cluster.database is not set");
    Files.delete(shared.dataDir().resolve("database-in-use"));
    Store.open(shared).close();
  }

  private Settings load(String yaml) throws Exception {
    return SettingsLoader.load(
        Files.writeString(directory.resolve("gatehouse.yaml"), yaml), Map.of());
  }
}
