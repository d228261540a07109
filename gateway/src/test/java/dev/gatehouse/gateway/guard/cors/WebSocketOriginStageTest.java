package dev.gatehouse.gateway.guard.cors;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.exchange.Caller;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WebSocketOriginStageTest {
  private static String handshake(String cors, String origin, Caller caller) {
    Settings settings = TestSettings.shop(cors.isEmpty() ? "unmatched: anyone" : "cors: " + cors);
    return TestExchange.of(
            settings, "GET /", "Origin: " + origin, "Connection: Upgrade", "Upgrade: websocket")
        .from(caller)
        .run(new WebSocketOriginStage(TestSettings.application(settings)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ''                                                  | http://shop.test | go on
      ''                                                  | https://app.test | denied cross_origin
      ''                                                  | null             | denied cross_origin
      {origins: ["https://app.test"]}                     | https://app.test | go on
      {origins: ["https://app.test"], credentials: false} | https://app.test | denied cross_origin
      """)
  void aCookieCountsOnlyFromAPageThatMayUseIt(String cors, String origin, String outcome) {
    assertThat(handshake(cors, origin, TestExchange.byCookie("alice"))).isEqualTo(outcome);
  }

  @Test
  void withoutACookieThereIsNothingToMisuse() {
    assertThat(handshake("", "https://app.test", TestExchange.byToken("alice", "app")))
        .isEqualTo("go on");
    assertThat(handshake("", "https://app.test", new Caller.Anonymous())).isEqualTo("go on");
  }
}
