package dev.gatehouse.config.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.ConfigurationFixture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BuiltInAreasReaderTest extends ConfigurationFixture {

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          console: {allow: anyone} => cannot be open to anyone
          console: {allow: signed-in, application: shp} => did you mean "shop"
          """)
  void aBadSettingIsOneClearError(String line, String cause) throws Exception {
    assertThat(files.errorIn(line)).contains(cause);
  }
}
