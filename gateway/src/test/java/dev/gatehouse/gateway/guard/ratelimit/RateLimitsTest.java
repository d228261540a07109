package dev.gatehouse.gateway.guard.ratelimit;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.net.InetAddresses;
import dev.gatehouse.config.applications.ratelimit.RateLimit;
import dev.gatehouse.gateway.exchange.Caller;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Proof;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RateLimitsTest {
  private static final RateLimit LIMIT =
      new RateLimit(null, 2, Duration.ofSeconds(10), RateLimit.By.USER);

  private final AtomicLong nanos = new AtomicLong();
  private final LocalBuckets buckets = new LocalBuckets(nanos::get);

  private long secondsToWait(String who) {
    return buckets.take("shop", LIMIT, who).toMono().block().toSeconds();
  }

  @Test
  void tokensComeBackEvenlyAndDoNotPileUp() {
    assertThat(Stream.of("a", "a", "a", "b").map(this::secondsToWait))
        .containsExactly(0L, 0L, 5L, 0L);
    nanos.addAndGet(Duration.ofSeconds(7).toNanos());
    assertThat(Stream.of("a", "a").map(this::secondsToWait)).containsExactly(0L, 3L);
    nanos.addAndGet(Duration.ofHours(1).toNanos());
    assertThat(Stream.of("a", "a", "a").map(this::secondsToWait)).containsExactly(0L, 0L, 5L);
  }

  @Test
  void theNumberOfBucketsIsBounded() {
    IntStream.range(0, Buckets.MOST + 5000).forEach(i -> secondsToWait("address " + i));
    assertThat(buckets.count()).isEqualTo(Buckets.MOST);
  }

  @Test
  void aClientIsCountedAsOneWhoeverItActsFor() {
    InetAddress address = InetAddresses.forString("192.0.2.1");
    Person alice = new Person("alice", "", "", List.of(), Map.of(), Map.of());
    Caller byToken = new Caller.Known(alice, new Proof(false, "job", Set.of()), false);
    assertThat(RateLimitStage.who(RateLimit.By.CLIENT, byToken, address)).isEqualTo("client job");
    assertThat(RateLimitStage.who(RateLimit.By.USER, byToken, address)).isEqualTo("user alice");
    assertThat(
            RateLimitStage.who(
                RateLimit.By.CLIENT, new Caller.Known(alice, Proof.NONE, true), address))
        .isEqualTo("user alice");
    assertThat(RateLimitStage.who(RateLimit.By.CLIENT, new Caller.Anonymous(), address))
        .isEqualTo("address c0000201");
  }
}
