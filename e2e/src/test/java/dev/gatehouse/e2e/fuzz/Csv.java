package dev.gatehouse.e2e.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.directory.sync.Sync;
import dev.gatehouse.directory.sync.report.SyncReport;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;

/** A file of people, through a dry run. What is wrong with it must end up in the report. */
public final class Csv {
  private static final Settings SETTINGS =
      Scratch.settings(
          """
      idp: {issuer: "https://login.test/oauth"}
      directory: {sources: [{name: hr, csv: {users: people.csv}, provision: true}]}
      """);
  private static final Store STORE = Store.open(SETTINGS);

  private Csv() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    Files.write(Scratch.DIRECTORY.resolve("people.csv"), input);
    SyncReport report =
        new Sync(STORE, () -> Instant.parse("2026-03-04T12:00:00Z"))
            .run(SETTINGS, SETTINGS.directory().sources(), new Sync.Options(true, true, step -> {}))
            .get(0);
    assertThat(report.cause().isEmpty()).as(report.summary()).isEqualTo(!report.failed());
    assertThat(report.problems()).allSatisfy(problem -> assertThat(problem.cause()).isNotBlank());
  }
}
