package dev.gatehouse.config.directory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.ConfigurationFiles;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DirectoryReaderTest {
  private static final String BASE = "idp: {issuer: 'https://a.test/oauth'}\n";

  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      sql: {url: "jdbc:x"}                                     | both csv and sql
      required: [lastname]                                     | did you mean "last-name"
      map: {Active: Status}                                    | write this field as "active"
      date-format: mm/dd/yyyy                                  | a capital M
      every: 5ms                                               | at least 1s
      inbox: {join: "account.email != ''"}                     | must compare a field
      inbox: {eligible: "account.emial == ''"}                 | did you mean "email"
      inbox: {create: "true"}                                  | add provision: true
      flow: {email: {direction: out}}                          | export: outbound
      flow: {login: {direction: in}}                           | does not flow
      flow: {groups: {direction: both}}                        | flows one way
      flow: {title: {transform: "1"}}                          | does not give text
      flow: {title: {direction: both, lookup: {a: x, b: X}}}   | a value twice
      """)
  void aSourcesMistakeIsNamed(String keys, String expected) {
    assertThat(
            new ConfigurationFiles(directory)
                .errors(
                    BASE + "directory: {sources: [{name: hr, csv: {users: a.csv}, " + keys + "}]}"))
        .anyMatch(error -> error.contains(expected));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      roles: {a: {location: Boston, groups: [x]}}                            | make a role for each
      directory: {api: {allow: anyone}}                                      | cannot be open to anyone
      directory: {sources: [{name: ../x, csv: {users: a}}]}                  | part of file names
      directory: {report-to: a@example.com}                                  | add "smtp"
      """)
  void soAreTheOthers(String keys, String expected) {
    assertThat(new ConfigurationFiles(directory).errors(BASE + keys))
        .anyMatch(error -> error.contains(expected));
  }

  @Test
  void aSourceOfNoKindIsAskedForItsFiles() {
    assertThat(
            new ConfigurationFiles(directory).errors(BASE + "directory: {sources: [{name: hr}]}"))
        .singleElement()
        .asString()
        .endsWith("has no \"csv\"; add a line like csv: {users: people.csv}");
  }

  /** A digest of that text is stored, and a run reads everything again when it differs. */
  @Test
  void aSourcesTextShowsItsPlaceButNoPassword() throws Exception {
    String sources =
        "directory: {sources: [{name: a, csv: {users: a.csv}}, {name: b, sql: {url: 'jdbc:x?password=%1$s', password: %1$s}}]}";
    ConfigurationFiles files = new ConfigurationFiles(directory);
    assertThat(files.load(BASE + sources.formatted("hush")).directory().sources().toString())
        .contains("place=FlatFiles[files={USERS=" + directory.resolve("a.csv"))
        .doesNotContain("hush")
        .isEqualTo(files.load(BASE + sources.formatted("other")).directory().sources().toString());
  }
}
