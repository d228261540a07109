package dev.gatehouse.gateway.reply;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.keys.KeyDirectory;
import dev.gatehouse.gateway.authenticate.signin.SignInFlow;
import dev.gatehouse.gateway.authenticate.signin.SignOutFlow;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.forward.identity.AssertionKey;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import java.nio.file.Path;
import java.time.InstantSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReservedPathsStageTest {
  private static final Settings SETTINGS = TestSettings.shop("unmatched: anyone");

  @ParameterizedTest
  @CsvSource({
    "GET /.gatehouse/jwks.json,          answered 200",
    "GET /.Gatehouse//jwks.json,         answered 200",
    "PUT /.gatehouse/jwks.json,          refused method_not_allowed",
    "GET /.gatehouse/sign-in?rd=//other, refused bad_request",
    "PUT /logout,                        refused method_not_allowed",
    "GET /.gatehouse/other,              refused not_found",
    "GET /.gatehousex,                   go on",
    "GET /logout/more,                   go on"
  })
  void ourOwnPathsNeverReachABackend(String line, String outcome, @TempDir Path directory) {
    Stage stage =
        new ReservedPathsStage(
            SETTINGS.signIn(),
            new SignInFlow(null, null, null, SETTINGS, null, InstantSource.system()),
            new SignOutFlow(null, null, SETTINGS, null),
            new AssertionKey(new KeyDirectory(directory)));

    assertThat(TestExchange.of(SETTINGS, line).run(stage)).isEqualTo(outcome);
  }

  @Test
  void whereThereIsNoBackendNoOtherPathIsFound() {
    assertThat(new TestExchange("GET /").run(new NotFoundStage())).isEqualTo("refused not_found");
  }
}
