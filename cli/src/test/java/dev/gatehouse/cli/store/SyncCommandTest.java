package dev.gatehouse.cli.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.cli.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SyncCommandTest {
  @TempDir Path directory;
  private Path file;

  @BeforeEach
  void write() throws IOException {
    file =
        Files.writeString(
            directory.resolve("gatehouse.yaml"),
            """
    idp: {issuer: "https://a.test/oauth"}
    directory: {sources: [{name: hr, csv: {users: people.csv}, provision: true}]}
    """);
  }

  private void people(String rows) throws IOException {
    Files.writeString(directory.resolve("people.csv"), "ID,Login,First Name,Last Name\n" + rows);
  }

  @Test
  void aDryRunShowsWhatTheRealOneThenDoes() throws Exception {
    people("1,ann,Ann,Lee\n");
    assertThat(Run.gatehouse("sync", "--dry-run", "-c", file).out())
        .contains("create ann from 1")
        .endsWith("hr: previewed: 1 accounts, 1 created");
    Run run = Run.gatehouse("sync", "-c", file);
    assertThat(run.exitCode()).isZero();
    assertThat(run.out()).endsWith("hr: applied: 1 accounts, 1 created");
  }

  @Test
  void aBadRowIsANegativeAnswerThatSaysWhereTheReportIs() throws Exception {
    people("1,ann,Ann,Lee\n,bo,Bo,Ek\n");
    Run run = Run.gatehouse("sync", "-c", file);
    assertThat(run.exitCode()).isEqualTo(1);
    assertThat(run.out())
        .contains("people.csv:3: left out: its key is empty", "All problems are in ");
  }

  @Test
  void anUnknownSourceIsBadInputAndOpensNoStore() {
    assertThat(Run.gatehouse("sync", "hrr", "-c", file))
        .isEqualTo(new Run(2, "", "gatehouse: unknown source \"hrr\"; did you mean \"hr\"?"));
    assertThat(directory.resolve("data")).doesNotExist();
  }
}
