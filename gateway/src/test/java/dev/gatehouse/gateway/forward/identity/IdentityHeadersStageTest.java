package dev.gatehouse.gateway.forward.identity;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import com.nimbusds.jwt.SignedJWT;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.keys.KeyDirectory;
import dev.gatehouse.gateway.exchange.Caller;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import dev.gatehouse.policy.decision.Reason;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IdentityHeadersStageTest {
  private static final Settings SETTINGS = TestSettings.shop("assertion: true");

  @TempDir Path directory;
  private Instant now = Instant.parse("2026-01-01T00:00:00Z");

  private TestExchange passed(Caller caller) {
    Assertions assertions =
        new Assertions(
            new AssertionKey(new KeyDirectory(directory)),
            () -> now,
            StatsCounter.disabledStatsCounter());
    TestExchange request = new TestExchange("GET /").from(caller).evaluated(Reason.GRANTED);
    assertThat(
            request.run(new IdentityHeadersStage(TestSettings.application(SETTINGS), assertions)))
        .isEqualTo("go on");
    return request;
  }

  @Test
  void eachHeaderThatHasAValueIsAdded() {
    HttpHeaders sent =
        passed(TestExchange.byCookie("alice", "sales")).backendHeaders(new DefaultHttpHeaders());

    assertThat(sent.remove("X-Gatehouse-Assertion").entries())
        .extracting(Object::toString)
        .containsExactly(
            "eid_user=alice",
            "X-Forwarded-User=alice",
            "X-Forwarded-Email=alice@example.com",
            "X-Forwarded-Groups=sales");
    assertThat(passed(new Caller.Anonymous()).backendHeaders(new DefaultHttpHeaders())).isEmpty();
  }

  @Test
  void theAssertionIsSignedWhenTheRequestLeavesHoweverLongItWasHeld() throws Exception {
    TestExchange request = passed(TestExchange.byCookie("alice"));
    now = now.plus(Duration.ofMinutes(10));

    String assertion =
        request.backendHeaders(new DefaultHttpHeaders()).get("X-Gatehouse-Assertion");

    assertThat(SignedJWT.parse(assertion).getJWTClaimsSet().getIssueTime()).isEqualTo(now);
  }
}
