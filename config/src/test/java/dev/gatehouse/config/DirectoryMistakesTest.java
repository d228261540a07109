package dev.gatehouse.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DirectoryMistakesTest {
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
      visibility: [{name: a, type: person, for: anyone, mask: {/attributes/pay: x}}] | write just the name
      applications: [{name: a, url: "http://a.test", upstream: "http://b.test", subcomponents: [{name: s, allow: anyone, visibility: {type: x, records: items}}]}] | JSON Pointer
      directory: {report-to: a@example.com}                                  | add "smtp"
      visibility: [{name: a, type: person}]                                  | has no "for"
      visibility: [{name: a, type: person, for: {}}]                         | this is empty
      visibility: [{name: a, type: person, for: anyone, rows: user.logn}]    | can read record, user.login
      applications: [{name: a, url: "http://a.test", upstream: "http://b.test", subcomponents: {name: s, allow: anyone, visibility: {type: t, records: /a}}}] | unknown type "t"
      applications: [{name: a, url: "http://a.test", forward-auth: nginx, subcomponents: {name: s, allow: anyone, visibility: {type: t, records: /a}}}]      | cannot be filtered
      """)
  void soAreTheOthers(String keys, String expected) {
    assertThat(new ConfigurationFiles(directory).errors(BASE + keys))
        .anyMatch(error -> error.contains(expected));
  }
}
