package dev.gatehouse.config.applications.ratelimit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.ConfigurationFixture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RateLimitsReaderTest extends ConfigurationFixture {

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          rate-limit: {requests: 0, per: 1s}                                  | from 1 to 1000000
          rate-limit: {requests: 5}                                           | has no "per"
          rate-limit: {requests: 5, per: 0}                                   | more than zero
          rate-limit: {requests: 5000, per: 1ms}                              | a million requests a second
          rate-limit: {requests: 5, per: 1s, by: adress}                      | did you mean "address"?
          """)
  void aMistakeGivesOneErrorThatNamesIt(String line, String cause) throws Exception {
    assertThat(files.errorIn("    " + line)).contains(cause);
  }
}
