package dev.gatehouse.gateway.reply;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestReply;
import org.junit.jupiter.api.Test;
import reactor.test.StepVerifier;

class SendReplyStageTest {
  @Test
  void itEndsTheRequestWithWhatTheStagesHaveLeftOfTheReply() {
    TestReply reply = new TestReply(200, "text/plain", "all");
    Exchange exchange = new TestExchange("GET /").exchange();
    exchange.backendReplied(reply);
    reply.replace("some".getBytes(UTF_8));

    StepVerifier.create(((StageResult.Answer) new SendReplyStage().run(exchange)).reply())
        .verifyComplete();
    assertThat(reply.sent()).isEqualTo("some");
  }
}
