package dev.gatehouse.directory.sync;

import com.google.common.collect.Iterables;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.directory.store.EmptyStore;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.directory.sync.report.SyncReport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** A store, sources in files beside it, and a clock. */
public abstract class SyncFixture {
  public static final String HEADER = "ID,Login,First Name,Last Name,Email";
  public static final String HR = "{name: hr, csv: {users: people.csv}, provision: true}";

  public @TempDir Path directory;
  public Instant now = Instant.parse("2026-03-04T12:00:00Z");
  public Settings settings;
  public Store store;

  @AfterEach
  void close() {
    if (store != null) {
      store.close();
    }
  }

  void configure(String sources, String... more) throws Exception {
    boolean external = Stream.of(more).anyMatch(line -> line.startsWith("sign-in"));
    settings =
        SettingsLoader.load(
            write(
                "gatehouse.yaml",
                external
                    ? "applications: [{name: a, url: 'http://a.test', upstream: 'http://b.test'}]"
                    : "idp: {issuer: \"https://a.test/oauth\"}",
                "directory: {sources: [" + sources + "]}",
                String.join("\n", more)),
            Map.of());
    store = store == null ? EmptyStore.open(settings) : store;
  }

  /** An application with one subcomponent, which has these keys. */
  static String guarding(String keys) {
    return "applications: [{name: a, url: 'http://a.test', upstream: 'http://b.test', subcomponents: [{name: s, "
        + keys
        + "}]}]";
  }

  Path write(String name, String... lines) throws IOException {
    return Files.writeString(directory.resolve(name), String.join("\n", lines) + "\n");
  }

  /** People 1 to {@code count}. */
  static String rows(int count) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(n -> "%1$d,u%1$d,First%1$d,Last%1$d,u%1$d@example.com".formatted(n))
        .collect(Collectors.joining("\n"));
  }

  List<SyncReport> run(boolean dryRun, boolean force) {
    return new Sync(store, () -> now)
        .run(settings, settings.directory().sources(), new Sync.Options(dryRun, force, step -> {}));
  }

  /** The last source's report. */
  SyncReport sync() {
    return Iterables.getLast(run(false, false));
  }

  List<String> problems() {
    return sync().problems().stream().map(Object::toString).toList();
  }

  User user(String login) {
    return new StoredPeople(store).refresh().find(login);
  }

  Map<String, Object> attributes(String login) {
    return user(login).person().attributes();
  }

  List<String> active() {
    return new StoredPeople(store)
        .refresh().all().stream().filter(user -> !user.disabled()).map(User::login).toList();
  }
}
