package dev.gatehouse.gateway.authenticate.signin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.testing.TestExchange;
import java.time.InstantSource;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Only which requests are its own. {@link SignInFlowTest} has the tokens. */
class BackChannelLogoutStageTest {
  private final Stage stage =
      new BackChannelLogoutStage(new BackChannelLogout(null, InstantSource.system()), null, null);

  @ParameterizedTest
  @CsvSource({
    "GET /.gatehouse/backchannel-logout,    refused method_not_allowed",
    "POST /.gatehouse/backchannel-logout/x, go on",
    "POST /,                                go on"
  })
  void itTakesOnePathOnAnyHost(String line, String outcome) {
    assertThat(new TestExchange(line, "Host: internal").run(stage)).isEqualTo(outcome);
  }
}
