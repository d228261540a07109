package dev.gatehouse.config.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.ConfigurationFixture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClusterReaderTest extends ConfigurationFixture {

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          cluster: {redis: "http://a"} => redis://host
          cluster: {redis: "redis://a", secret: short} => at least 32
          cluster: {database: "postgresql://a@b/c"} => has no "secret"
          cluster: {database: "mysql://a@b/c", secret: 0123456789abcdef0123456789abcdef} => postgresql://user
          """)
  void aBadSettingIsOneClearError(String line, String cause) throws Exception {
    assertThat(files.errorIn(line)).contains(cause);
  }
}
