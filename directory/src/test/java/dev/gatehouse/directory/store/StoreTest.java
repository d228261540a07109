package dev.gatehouse.directory.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.problems.StartupException;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.policy.facts.Person;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoreTest {
  @TempDir Path directory;

  private Settings settings() throws Exception {
    return SettingsLoader.load(
        Files.writeString(
            directory.resolve("gatehouse.yaml"),
            "idp: {issuer: \"https://a.test/oauth\"}\ndata-dir: \"odd ?#% dir\"\n"),
        Map.of());
  }

  @Test
  void whatIsSealedOpensOnlyForItsPurposeAndKey() {
    StoreCipher cipher = new StoreCipher("one");
    String sealed = cipher.seal("totp alice", "secret");
    assertThat(cipher.open("totp alice", sealed)).contains("secret");
    assertThat(cipher.open("totp bob", sealed)).isEmpty();
    assertThat(new StoreCipher("two").open("totp alice", sealed)).isEmpty();
    assertThat(cipher.open("totp alice", "junk")).isEmpty();
  }

  @Test
  void aStoreFromALaterVersionIsRefused() throws Exception {
    Settings settings = settings();
    try (Store store = Store.open(settings)) {
      store
          .sql(
              "INSERT INTO flyway_schema_history VALUES (99, '99', 'later', 'SQL', 'V99__later.sql', 1, '', '2030-01-01 00:00:00', 1, 1)")
          .update();
    }
    assertThatThrownBy(() -> Store.open(settings))
        .isInstanceOf(StartupException.class)
        .hasMessageContaining("a later version");
  }

  @Test
  void aDamagedStoreIsReportedAndLeftAsItIs() throws Exception {
    Settings settings = settings();
    Path file =
        Files.writeString(
            Files.createDirectories(settings.dataDir()).resolve("gatehouse.db"), "x".repeat(5000));
    assertThatThrownBy(() -> Store.open(settings))
        .isInstanceOf(StartupException.class)
        .hasMessageContaining("not a database");
    assertThat(file).hasContent("x".repeat(5000));
  }

  @Test
  void aFailedTransactionChangesNothingAndAnUnchangedPersonStaysTheSameObject() throws Exception {
    try (Store store = Store.open(settings())) {
      StoredPeople people = new StoredPeople(store);
      people.add(User.blank("Zoë", Set.of("a,b")), "");
      Person before = people.refresh().findActive("Zoë");
      assertThat(people.add(User.blank("ZOË", Set.of()), "")).isFalse();
      assertThatThrownBy(
              () ->
                  people.change(
                      "zoë",
                      user -> {
                        throw new IllegalStateException();
                      }))
          .isInstanceOf(IllegalStateException.class);
      people.add(User.blank("bob", Set.of()), "");
      assertThat(people.refresh().findActive("Zoë")).isSameAs(before);
      assertThat(before.groups()).containsExactly("a,b");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"missing", "empty", "without rows"})
  void aLostStoreIsRefusedUntilAnAdminDeletesItsKey(String loss) throws Exception {
    Settings settings = settings();
    Store.open(settings).close();
    Path file = Connections.file(settings);
    Files.delete(file);
    if (loss.equals("empty")) {
      Files.createFile(file);
    } else if (loss.equals("without rows")) {
      Connections.embedded(file).getConnection().close();
    }
    for (int start = 0; start < 2; start++) {
      assertThatThrownBy(() -> Store.open(settings))
          .hasMessageContainingAll("missing or empty", "restore it from a backup", "store.jwk");
    }
    assertThat(Files.exists(file)).isEqualTo(!loss.equals("missing"));
    Files.delete(settings.dataDir().resolve("keys/store.jwk"));
    Store.open(settings).close();
  }

  @Test
  void aCommandsEventWaitsUntilALogHasTakenItOnce() throws Exception {
    try (Store store = Store.open(settings())) {
      CommandEvents events = new CommandEvents(store);
      events.add("person_added", "target", "ann");
      List<String> seen = new ArrayList<>();
      events.deliver((time, event) -> false);
      events.deliver(
          (time, event) -> seen.add(event.reason() + " " + event.details().get("target")));
      events.deliver((time, event) -> seen.add("again"));
      assertThat(seen).containsExactly("person_added ann");
    }
  }
}
