package dev.gatehouse.gateway.guard.cors;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CorsStageTest {
  private static final Settings SETTINGS =
      TestSettings.shop(
          "cors: {origins: ['https://app.test'], methods: [PUT], headers: [X-Token], expose-headers: [X-Total]}");
  private static final Stage STAGE = new CorsStage(TestSettings.application(SETTINGS).cors());

  @ParameterizedTest
  @CsvSource({
    "https://app.test,      PUT,    x-token, answered 204",
    "https://app.test.evil, PUT,    x-token, refused cross_origin",
    "null,                  PUT,    x-token, refused cross_origin",
    "https://app.test,      DELETE, x-token, refused cross_origin",
    "https://app.test,      PUT,    x-other, refused cross_origin"
  })
  void aPreflightEndsHere(String origin, String method, String header, String outcome) {
    TestExchange request =
        TestExchange.of(
            SETTINGS,
            "OPTIONS /",
            "Origin: " + origin,
            "Access-Control-Request-Method: " + method,
            "Access-Control-Request-Headers: " + header);

    assertThat(request.run(STAGE)).isEqualTo(outcome);
    assertThat(request.replyHeader("Access-Control-Allow-Origin"))
        .isEqualTo(outcome.startsWith("answered") ? origin : null);
  }

  @ParameterizedTest
  @CsvSource({"https://app.test, X-Total", "https://evil.test,"})
  void anyOtherRequestGoesOnWithItsReplysHeadersSet(String origin, String exposed) {
    TestExchange request = TestExchange.of(SETTINGS, "OPTIONS /", "Origin: " + origin);

    assertThat(request.run(STAGE)).isEqualTo("go on");
    assertThat(request.replyHeader("Vary")).isEqualTo("Origin");
    assertThat(request.replyHeader("Access-Control-Expose-Headers")).isEqualTo(exposed);
  }
}
