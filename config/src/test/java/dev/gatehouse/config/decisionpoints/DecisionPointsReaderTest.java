package dev.gatehouse.config.decisionpoints;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.ConfigurationFiles;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DecisionPointsReaderTest {
  private static final String EMPOWERID =
      "empowerid: {token-endpoint: 'https://e/t', results-endpoint: 'https://e/r', access-endpoint: 'https://e/a', api-key: k, client-id: c, client-secret: s,"
          + " service-providers: 00000000-0000-0000-0000-000000000001, upstream: 'http://u'";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      allow: signed-in, decision-point: centrl | authzen: {url: 'http://p'} | did you mean "central"?
      allow: anyone, decision-point: central | authzen: {url: 'http://p'} | cannot be for anyone
      allow: signed-in | timeout: 2s | needs either "authzen" or "empowerid"
      allow: signed-in | authzen: {url: 'http://p/access/v1/evaluation'} | this is an endpoint
      allow: signed-in | authzen: {url: 'http://p', token: "a\\nb"} | printable ASCII
      allow: signed-in | authzen: {url: 'http://p', subject: {id: user.groups}} | one value
      allow: signed-in | authzen: {url: 'http://p', subject: {properties: {x: user.rols}}} | user.roles
      allow: signed-in | authzen: {url: 'http://p', resource: {properties: {pth: none}}} | did you mean "path"?
      allow: signed-in | EMPOWERID} | one way to get its token
      allow: signed-in | EMPOWERID, service-person: {login: a, password: b}, max-age: 5m} | longer than cache.rbac
      allow: signed-in, decision-point: central | EMPOWERID, service-person: {login: a, password: b}} | only about its own pages
      """)
  void aMistakeGivesOneErrorThatNamesIt(
      String subcomponent, String point, String message, @TempDir Path directory) {
    assertThat(
            new ConfigurationFiles(directory)
                .errors(
                    ConfigurationFiles.BASE
                        + "    subcomponents: [{name: s, "
                        + subcomponent
                        + "}]\ndecision-points: {central: {"
                        + point.replace("EMPOWERID", EMPOWERID)
                        + "}}\n"))
        .singleElement()
        .asString()
        .contains(message);
  }
}
