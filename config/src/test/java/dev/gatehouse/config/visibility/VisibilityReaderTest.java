package dev.gatehouse.config.visibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.ConfigurationFiles;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VisibilityReaderTest {
  @TempDir Path directory;

  private String warnings(String subcomponents, String unmatched, String filter) throws Exception {
    return new ConfigurationFiles(directory)
            .load(
                ConfigurationFiles.BASE
                    + """
                        unmatched: %s
                        subcomponents: [%s]
                    visibility: [{name: v, type: t, %s}]
                    """
                        .formatted(unmatched, subcomponents, filter))
            .warnings()
            .stream()
            .map(warning -> warning.message())
            .collect(Collectors.joining("\n"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      signed-in                | ''                  | for: anyone, rows: record.open | true
      {methods: [GET, DELETE]} | ''                  | for: anyone, rows: record.open | true
      signed-in                | ''                  | for: {groups: [sales]}         | true
      anyone                   | ''                  | for: signed-in                 | true
      signed-in                | ''                  | for: signed-in, mask: {a: x}   | false
      {methods: [GET]}         | ''                  | for: anyone, rows: record.open | false
      signed-in                | guard-writes: true  | for: anyone, rows: record.open | false
      signed-in                | guard-writes: false | for: anyone, rows: record.open | false
      """)
  void unguardedWritesGetAWarningWhereARecordCanBeHidden(
      String allow, String guard, String filter, boolean warned) throws Exception {
    String subcomponent =
        "{name: a, prefix: /a, allow: %s, visibility: {type: t, records: /items, %s}}"
            .formatted(allow, guard);
    assertThat(warnings(subcomponent, "deny", filter).contains("add guard-writes: true"))
        .isEqualTo(warned);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      prefix: /api/a    | signed-in | ''                                              | write prefix: /api/a*
      exact: /api/a     | deny      | {name: b, prefix: /api, allow: signed-in}       | prefix: /api/a.*
      prefix: /api/a    | deny      | ''                                              |
      prefix: /api/a    | signed-in | {name: b, prefix: /api/a.*, allow: signed-in}   |
      prefix: /api/a*   | signed-in | ''                                              |
      exact: "/a/{id}"  | signed-in | ''                                              |
      """)
  void aFormatSuffixThatOtherRulesLetInGetsAWarning(
      String path, String unmatched, String other, String cure) throws Exception {
    String all =
        warnings(
            "{name: a, %s, allow: {groups: [sales]}, visibility: {type: t, records: /items}}, %s"
                .formatted(path, other),
            unmatched,
            "for: anyone");
    if (cure == null) {
      assertThat(all).doesNotContain(".json");
    } else {
      assertThat(all).contains("/api/a.json is filtered too", cure);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          visibility: [{name: a, type: person, for: anyone, mask: {/attributes/pay: x}}] | write just the name
          applications: [{name: a, url: "http://a.test", upstream: "http://b.test", subcomponents: [{name: s, allow: anyone, visibility: {type: x, records: items}}]}] | JSON Pointer
          visibility: [{name: a, type: person}]                                  | has no "for"
          visibility: [{name: a, type: person, for: {}}]                         | this is empty
          visibility: [{name: a, type: person, for: anyone, rows: user.logn}]    | can read record, user.login
          applications: [{name: a, url: "http://a.test", upstream: "http://b.test", subcomponents: {name: s, allow: anyone, visibility: {type: t, records: /a}}}] | unknown type "t"
          applications: [{name: a, url: "http://a.test", forward-auth: nginx, subcomponents: {name: s, allow: anyone, visibility: {type: t, records: /a}}}]      | cannot be filtered
          """)
  void aMistakeIsNamed(String keys, String expected) throws Exception {
    assertThat(
            new ConfigurationFiles(directory)
                .errors("idp: {issuer: 'https://a.test/oauth'}\n" + keys))
        .anyMatch(error -> error.contains(expected));
  }
}
