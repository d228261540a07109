package dev.gatehouse.gateway.forward;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.idp.ProviderLink;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import io.netty.handler.codec.http.HttpHeaders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProviderRequestStageTest {
  private static final Settings SETTINGS = TestSettings.shop("unmatched: anyone");
  private static final ProviderLink LINK = new ProviderLink(null, "key", "secret", null);

  @Test
  void theProviderGetsItsAccessKeyAndOnlyItsOwnCookies() {
    TestExchange request =
        TestExchange.of(
            SETTINGS, "GET /oauth/login", "Cookie: theirs=1; gatehouse_session=s; gatehouse_idp=p");

    assertThat(new ProviderRequestStage(LINK, false).run(request.exchange())).isEqualTo(GO_ON);
    HttpHeaders sent = request.backendHeaders(request.exchange().canonical().headers());
    assertThat(sent.get("Cookie")).isEqualTo("gatehouse_idp=p");
    assertThat(sent.get(ProviderLink.ACCESS_HEADER)).isEqualTo("key");
  }

  @ParameterizedTest
  @CsvSource({
    "/oauth/token,      true,  64,  go on",
    "/oauth/token,      true,  65,  refused bad_request",
    "/oauth/saml/acs/a, false, 65,  refused bad_request",
    "/oauth/saml/acs/a, true,  256, go on",
    "/oauth/saml/acs/a, true,  257, refused bad_request"
  })
  void aBodyIsReadWholeUpToItsBound(String path, boolean takesAssertions, int kib, String outcome) {
    TestExchange request =
        TestExchange.of(SETTINGS, "POST " + path).withBody("a".repeat(kib * 1024));

    assertThat(request.run(new ProviderRequestStage(LINK, takesAssertions))).isEqualTo(outcome);
  }
}
