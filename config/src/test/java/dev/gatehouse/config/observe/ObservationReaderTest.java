package dev.gatehouse.config.observe;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.ConfigurationFiles;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ObservationReaderTest {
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
          tracing: {otlp: "http://a", sample: 2} => from 0 to 1
          """)
  void aBadSettingIsOneClearError(String line, String cause) throws Exception {
    assertThat(files.errorIn(line)).contains(cause);
  }
}
