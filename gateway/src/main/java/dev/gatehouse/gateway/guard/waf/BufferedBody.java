package dev.gatehouse.gateway.guard.waf;

import dev.gatehouse.gateway.exchange.Refusal;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.function.IntPredicate;
import org.reactivestreams.Subscription;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/**
 * The start of a body, held back so that it can be inspected before anyone else gets it. The rest,
 * if there is any, is not read until it is asked for.
 */
final class BufferedBody extends BaseSubscriber<ByteBuf> {
  private static final int SLOWEST_BYTES_A_SECOND = 8 << 10;

  private final int limit;
  private final IntPredicate memory;
  private final long startNanos = System.nanoTime();
  private final Sinks.One<BufferedBody> held = Sinks.one();
  private final Sinks.Many<ByteBuf> rest = Sinks.many().unicast().onBackpressureBuffer();
  private byte[] bytes = new byte[0];
  private int length;
  private boolean cut;
  private boolean whole;
  private volatile long receivedNanos = System.nanoTime();

  /** {@code memory} grants more bytes, or does not. */
  BufferedBody(int limit, IntPredicate memory) {
    this.limit = limit;
    this.memory = memory;
  }

  /** Completes at the body's end, with the first byte past the limit, or at {@link #cut}. */
  Mono<BufferedBody> read(Flux<ByteBuf> borrowedPieces) {
    borrowedPieces.subscribe(this);
    return held.asMono();
  }

  /** Stops holding: what has come so far is all that is inspected. */
  synchronized void cut() {
    cut = true;
    held.tryEmitValue(this);
  }

  /**
   * Whether it has been silent for {@code patience}, or is that far behind the slowest rate that we
   * wait for.
   */
  synchronized boolean isStalled(Duration patience, long now) {
    long earned = TimeUnit.SECONDS.toNanos(length / SLOWEST_BYTES_A_SECOND);
    return Math.max(now - receivedNanos, now - startNanos - earned) > patience.toNanos();
  }

  synchronized byte[] bytes() {
    return bytes;
  }

  synchronized int length() {
    return length;
  }

  synchronized boolean isWhole() {
    return whole;
  }

  /** The whole body, in pieces on the heap that need no release. It can be read once. */
  synchronized Flux<ByteBuf> replay() {
    Flux<ByteBuf> start =
        length == 0 ? Flux.empty() : Flux.just(Unpooled.wrappedBuffer(bytes, 0, length));
    return whole
        ? start
        : start.concatWith(rest.asFlux().doOnRequest(this::request)).doOnCancel(this::dispose);
  }

  @Override
  protected void hookOnSubscribe(Subscription subscription) {
    request(1);
  }

  @Override
  protected synchronized void hookOnNext(ByteBuf piece) {
    receivedNanos = System.nanoTime();
    int kept = cut ? 0 : Math.min(piece.readableBytes(), limit - length);
    if (length + kept > bytes.length) {
      int capacity = Math.min(limit, Math.max(length + kept, 2 * bytes.length));
      if (!memory.test(capacity - bytes.length)) {
        throw Refusal.WAF_UNAVAILABLE.because(
            "Too many large bodies are being inspected. Try again in a moment.");
      }
      bytes = Arrays.copyOf(bytes, capacity);
    }
    piece.getBytes(piece.readerIndex(), bytes, length, kept);
    length += kept;
    if (cut || kept < piece.readableBytes()) {
      rest.tryEmitNext(
          Unpooled.wrappedBuffer(
              ByteBufUtil.getBytes(
                  piece, piece.readerIndex() + kept, piece.readableBytes() - kept)));
      cut();
    } else {
      request(1);
    }
  }

  @Override
  protected synchronized void hookOnComplete() {
    whole = !cut;
    rest.tryEmitComplete();
    cut();
  }

  @Override
  protected synchronized void hookOnError(Throwable failure) {
    held.tryEmitError(failure);
    rest.tryEmitError(failure);
  }
}
