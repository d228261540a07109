package dev.gatehouse.cli.options;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigurationSourceTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      a: 1~b: [x, y]~c: 3~ | a: 2~b: [x    | true
      a: 1~b: 2~c: 3~      | a: 1~b: 2     | true
      a: 1~b: 2~...~       | a: 1~         | true
      a: 1~b: 2~           | a: 1~         | false
      a: 1~b: 2~           | a: 3~b: 2     | false
      a: 1~b: 2~           | a: 1~b: 2~c: 3 | false
      a: 1~b: 22           | a: 1~b: 2     | false
      """)
  void aFileLooksCutOffOnlyIfItStopsWhereTheOldOneWentOn(String old, String next, boolean cutOff) {
    assertThat(ConfigurationSource.looksCutOff(old.replace('~', '\n'), next.replace('~', '\n')))
        .isEqualTo(cutOff);
  }
}
