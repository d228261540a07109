package dev.gatehouse.gateway.reply.forwardauth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ForwardAuthReplyStageTest {
  @Test
  void everyIdentityHeaderIsInTheAnswerEvenWithoutAValue() {
    Settings settings =
        TestSettings.shop(
            "forward-auth: envoy, identity-headers: {X-Who: user.login, X-Mail: user.email}");
    TestExchange request = TestExchange.of(settings, "GET /.gatehouse/auth/a");
    request.exchange().changeBackendHeaders(headers -> headers.add("X-Who", "alice"));

    assertThat(request.run(new ForwardAuthReplyStage(TestSettings.application(settings))))
        .isEqualTo("answered 200");
    assertThat(
            Stream.of("X-Who", "X-Mail", "eid_user", "X-Gatehouse-Assertion", "Cache-Control")
                .map(request::replyHeader))
        .containsExactly("alice", "", "", "", "no-store");
  }
}
