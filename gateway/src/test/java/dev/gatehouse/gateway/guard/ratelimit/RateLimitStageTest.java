package dev.gatehouse.gateway.guard.ratelimit;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.gateway.exchange.NowOrLater;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;
import reactor.test.StepVerifier;

class RateLimitStageTest {
  private static final Settings SETTINGS =
      TestSettings.shop(
          "rate-limit: [{requests: 2, per: 1m, by: address}, {requests: 5, per: 1m}],"
              + " subcomponents: [{name: api, prefix: /api, allow: anyone, rate-limit: {requests: 1, per: 1m}}]");
  private static final Application SHOP = TestSettings.application(SETTINGS);

  private final LocalBuckets buckets = new LocalBuckets(() -> 0);

  private static TestExchange request(String path, String login) {
    return TestExchange.of(SETTINGS, "GET " + path).from(TestExchange.byCookie(login));
  }

  @Test
  void aSubcomponentsLimitCountsOnlyItsPathsAndIsNamedInTheDenial() {
    Stage stage = RateLimitStage.byCaller(SHOP, buckets);
    TestExchange over = request("/api/b", "alice");

    assertThat(
            Stream.of(request("/", "alice"), request("/api/a", "alice"), request("/api/a", "bob")))
        .as("none has to wait")
        .allMatch(request -> stage.run(request.exchange()).equals(GO_ON));
    assertThat(stage.run(over.exchange()))
        .isInstanceOfSatisfying(
            StageResult.RefuseAndAudit.class,
            deny -> assertThat(deny.subcomponent()).isEqualTo("api"));
    assertThat(over.replyHeader("Retry-After")).isEqualTo("60");
  }

  @Test
  void aLimitByAddressTakesNoNoticeOfWhoIsAsking() {
    Stage stage = RateLimitStage.byAddress(SHOP, buckets);

    assertThat(Stream.of("a", "b", "c").map(login -> request("/api", login).run(stage)))
        .containsExactly("go on", "go on", "denied rate_limited");
  }

  @Test
  void sharedBucketsAreAskedOneAfterTheOtherAndNotAfterADenial() {
    List<Integer> asked = new ArrayList<>();
    Stage stage =
        RateLimitStage.byCaller(
            SHOP,
            (application, limit, who) -> {
              asked.add(limit.requests());
              return NowOrLater.later(Mono.just(Duration.ofSeconds(1)));
            });

    StepVerifier.create(
            ((StageResult.Wait) stage.run(request("/api", "alice").exchange())).result())
        .expectNextMatches(StageResult.RefuseAndAudit.class::isInstance)
        .verifyComplete();
    assertThat(asked).hasSize(1);
  }
}
