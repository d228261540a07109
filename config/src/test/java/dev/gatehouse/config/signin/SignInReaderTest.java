package dev.gatehouse.config.signin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.ConfigurationFixture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SignInReaderTest extends ConfigurationFixture {

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          sign-in: {client-id: a} => for an external provider
          sign-in: {logout-path: logout} => leading slash
          sign-in: {logout-path: /OAuth2Callback} => the same
          sign-in: {callback-path: /oauth/back} => under the embedded provider
          sign-in: {mfa: {amr: [pwd]}} => for an external provider
          """)
  void aBadSettingIsOneClearError(String line, String cause) throws Exception {
    assertThat(files.errorIn(line)).contains(cause);
  }
}
