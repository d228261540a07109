package dev.gatehouse.gateway.reply.visibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.testing.NoPeople;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestReply;
import dev.gatehouse.gateway.testing.TestSettings;
import dev.gatehouse.policy.decision.Reason;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The three stages that filter one request's reply. */
class VisibilityStagesTest {
  private static final Settings SETTINGS =
      TestSettings.shop(
          "subcomponents: [{name: orders, prefix: /orders, allow: signed-in, visibility: {type: order, records: '', guard-writes: true}}]",
          "visibility: [{name: own, type: order, for: signed-in, rows: 'record.owner == user.login'}]");
  private static final Stage VISIBILITY =
      new PrepareVisibilityStage(
          TestSettings.application(SETTINGS).rules(), new CallerViews(SETTINGS, new NoPeople()));
  private static final String ORDERS = "[{\"owner\":\"alice\"},{\"owner\":\"bob\"}]";

  private static TestExchange request(String line, String... headers) {
    return TestExchange.of(SETTINGS, line, headers)
        .from(TestExchange.byCookie("alice"))
        .evaluated(Reason.GRANTED);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"/orders | [{\"owner\":\"alice\"}] | identity", "/other | " + ORDERS + " |"})
  void onlyAReplyOnAFilteredPathIsAskedForWholeAndFiltered(
      String path, String shown, String encoding) {
    TestExchange request = request("GET " + path);
    TestReply reply = new TestReply(200, "application/json", ORDERS);
    request.exchange().backendReplied(reply);

    assertThat(Stream.of(VISIBILITY, new ReplyFilterStage()).map(request::run))
        .containsExactly("go on", "go on");
    assertThat(request.backendHeaders(new DefaultHttpHeaders()).get("Accept-Encoding"))
        .isEqualTo(encoding);
    assertThat(TestExchange.text(reply.body())).isEqualTo(shown);
    request.exchange().end();
  }

  @Test
  void aRequestWhoseReplyCouldNotBeFilteredIsRefusedBeforeItIsSent() {
    assertThat(request("HEAD /orders/1").run(VISIBILITY)).isEqualTo("refused method_not_allowed");
    assertThat(request("GET /orders", "Connection: Upgrade", "Upgrade: websocket").run(VISIBILITY))
        .isEqualTo("refused unfilterable");
  }

  @Test
  void onceARequestHasEndedItCanHoldNoMoreMemory() {
    TestExchange request = request("GET /orders");
    request.exchange().backendReplied(new TestReply(200, "application/json", ORDERS));
    request.run(VISIBILITY);

    request.exchange().end();

    assertThat(request.run(new ReplyFilterStage())).isEqualTo("refused unfilterable");
  }

  @ParameterizedTest
  @CsvSource({
    "DELETE /orders/1, alice, go on",
    "DELETE /orders/1, bob,   refused not_found",
    "GET /orders/1,    bob,   go on",
    "DELETE /other/1,  bob,   go on"
  })
  void aWriteWaitsForALookUpThatShowsItsRecord(String line, String owner, String outcome) {
    TestExchange request = request(line);
    request.run(VISIBILITY);
    Stage guard =
        new WriteGuardStage(
            (exchange, lookUp) ->
                lookUp.response(
                    200,
                    Filtering.ofType(Filtering.JSON),
                    Filtering.body("{'owner':'" + owner + "'}")));

    assertThat(request.run(guard)).isEqualTo(outcome);
    request.exchange().end();
  }
}
