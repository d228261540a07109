package dev.gatehouse.config.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.ConfigurationFiles;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClusterReaderTest {
  @TempDir Path directory;
  private ConfigurationFiles files;

  @BeforeEach
  void start() {
    files = new ConfigurationFiles(directory);
  }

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
