package dev.gatehouse.gateway.guard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import org.junit.jupiter.api.Test;

class HttpsRedirectStageTest {
  private static final Settings SETTINGS =
      TestSettings.of(
          "applications: [{name: shop, url: 'https://shop.test', upstream: 'http://127.0.0.1:1'}]");

  @Test
  void aPlainRequestIsSentToTheConfiguredOriginWithItsMethod() {
    TestExchange request = TestExchange.of(SETTINGS, "POST /a?b=c", "Host: shop.test:8080");

    assertThat(request.run(new HttpsRedirectStage())).isEqualTo("answered 308");
    assertThat(request.replyHeader("Location")).isEqualTo("https://shop.test/a?b=c");
  }

  @Test
  void oneThatATrustedProxyGotOverHttpsGoesOn() {
    assertThat(
            TestExchange.of(SETTINGS, "GET /", "X-Forwarded-Proto: https")
                .run(new HttpsRedirectStage()))
        .isEqualTo("go on");
  }
}
