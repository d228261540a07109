package dev.gatehouse.gateway.guard.waf;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;

class BufferedBodyTest {
  @Test
  void aBodyIsStalledWhenItIsSilentOrTrickles() {
    Duration patience = Duration.ofSeconds(30);
    BufferedBody trickle = new BufferedBody(1 << 20, bytes -> true);
    BufferedBody steady = new BufferedBody(1 << 20, bytes -> true);
    long begun = System.nanoTime();
    trickle.read(Flux.just(Unpooled.wrappedBuffer(new byte[1])));
    steady.read(Flux.just(Unpooled.wrappedBuffer(new byte[1 << 19])));
    long later = begun + patience.toNanos() + 1;
    assertThat(trickle.isStalled(patience, later)).isTrue();
    assertThat(steady.isStalled(patience, later)).isFalse();
    assertThat(steady.isStalled(patience, System.nanoTime() + patience.toNanos() + 1)).isTrue();
  }

  @Test
  void largeUploadsLeaveRoomForSmallOnesAndThoseForResponses() {
    AtomicLong all = new AtomicLong(BodyMemoryQuota.TOTAL / 2);
    assertThat(new BodyMemoryQuota(all).takeForRequest(1 << 20)).isFalse();
    assertThat(new BodyMemoryQuota(all).takeForRequest(1 << 10)).isTrue();
    all.set(BodyMemoryQuota.TOTAL * 3 / 4);
    assertThat(new BodyMemoryQuota(all).takeForRequest(1 << 10)).isFalse();
    assertThat(new BodyMemoryQuota(all).takeForResponse(1 << 10)).isTrue();
  }
}
