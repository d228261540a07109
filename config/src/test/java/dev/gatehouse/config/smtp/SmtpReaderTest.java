package dev.gatehouse.config.smtp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.ConfigurationFixture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SmtpReaderTest extends ConfigurationFixture {

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          smtp: {host: "a:25", from: a@b} => put the port
          smtp: {host: a, from: nobody} => login@example.com
          """)
  void aBadSettingIsOneClearError(String line, String cause) throws Exception {
    assertThat(files.errorIn(line)).contains(cause);
  }
}
