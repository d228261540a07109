package dev.gatehouse.gateway.reply.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ObjectArrays;
import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.authenticate.session.SessionCookies;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.reply.visibility.CallerViews;
import dev.gatehouse.gateway.testing.NoPeople;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import dev.gatehouse.policy.decision.Reason;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConsoleStageTest {
  private static final Settings SETTINGS = TestSettings.shop("unmatched: anyone");
  private static final ConsolePages ECHO =
      request ->
          new ConsolePages.Page(
              200,
              Map.of(),
              request.login() + " " + request.page() + " " + request.parameters().get("q"));

  private static TestExchange request(String line, String... headers) {
    return TestExchange.of(
            SETTINGS, line, ObjectArrays.concat(headers, "Cookie: gatehouse_session=s"))
        .from(TestExchange.byCookie("root"))
        .evaluated(Reason.GRANTED);
  }

  private static Stage stage(ConsolePages pages) {
    return new ConsoleStage(() -> pages, new CallerViews(SETTINGS, new NoPeople()), null);
  }

  @Test
  void thePagesGetTheAdminThePathAndTheParameters() {
    TestExchange request = request("GET /.gatehouse/console/people?q=a");

    assertThat(request.run(stage(ECHO))).isEqualTo("answered 200");
    assertThat(request.replyBody()).isEqualTo("root [people] a");
    assertThat(request.run(stage(null))).isEqualTo("refused not_ready");
  }

  @ParameterizedTest
  @CsvSource({
    "navigate, document, answered 200",
    "cors, empty, refused cross_origin",
    "navigate, iframe, refused cross_origin"
  })
  void theApplicationsScriptsCannotReadIt(String mode, String destination, String outcome) {
    assertThat(
            request(
                    "GET /.gatehouse/console",
                    "Sec-Fetch-Mode: " + mode,
                    "Sec-Fetch-Dest: " + destination)
                .run(stage(ECHO)))
        .isEqualTo(outcome);
  }

  @Test
  void aFormNeedsTheTokenOfItsSession() {
    String token = SessionCookies.formToken(request("GET /").exchange());

    assertThat(
            Stream.of("_csrf=" + token, "_csrf=other", "q=a")
                .map(form -> request("POST /.gatehouse/console").withBody(form).run(stage(ECHO))))
        .containsExactly("answered 200", "refused cross_origin", "refused cross_origin");
  }
}
