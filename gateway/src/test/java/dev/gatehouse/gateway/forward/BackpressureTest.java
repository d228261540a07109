package dev.gatehouse.gateway.forward;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.reactivestreams.Subscriber;
import org.reactivestreams.Subscription;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Operators;

class BackpressureTest {
  private final EmbeddedChannel source = new EmbeddedChannel();
  private final List<ByteBuf> discarded = new ArrayList<>();
  private final BaseSubscriber<ByteBuf> receiver =
      new BaseSubscriber<>() {
        @Override
        protected void hookOnSubscribe(Subscription subscription) {}
      };
  private Subscriber<? super ByteBuf> connection;

  /**
   * Like a connection on another thread, this source does not stop at once when it is cancelled.
   */
  @BeforeEach
  void subscribe() {
    Flux<ByteBuf> pieces =
        Flux.from(
            subscriber -> {
              connection = subscriber;
              subscriber.onSubscribe(Operators.emptySubscription());
            });
    Backpressure.of(pieces, source).doOnDiscard(ByteBuf.class, discarded::add).subscribe(receiver);
  }

  private ByteBuf arrive(int number) {
    ByteBuf piece = Unpooled.copyInt(number);
    connection.onNext(piece);
    return piece;
  }

  @Test
  void readingPausesWhilePiecesWait() {
    arrive(1);
    assertThat(source.config().isAutoRead()).isTrue();
    arrive(2);
    assertThat(source.config().isAutoRead()).isFalse();
    receiver.request(1);
    assertThat(source.config().isAutoRead()).isTrue();
  }

  @Test
  void eachPieceAroundACancelIsReleasedOnce() {
    ByteBuf before = arrive(1);
    receiver.cancel();
    ByteBuf after = arrive(2);
    ByteBuf later = arrive(3);
    assertThat(discarded).containsExactly(before, after, later);
    assertThat(source.config().isAutoRead()).as("nothing would end a pause now").isTrue();
  }

  @Test
  void aPauseThatIsNotOursStays() {
    source.config().setAutoRead(false);
    arrive(1);
    receiver.request(1);
    connection.onComplete();

    assertThat(source.config().isAutoRead()).isFalse();
  }
}
