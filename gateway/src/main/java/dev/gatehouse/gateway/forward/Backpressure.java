package dev.gatehouse.gateway.forward;

import dev.gatehouse.gateway.exchange.NettyChannels;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import reactor.core.publisher.Flux;

/**
 * Reads a body only as fast as it is passed on. Left alone, Reactor Netty reads megabytes ahead of
 * each slow receiver, and a hundred of those would use up all memory.
 *
 * <p>It counts on the small {@code reactor.netty.send.maxPrefetchSize} that the server sets when
 * the process starts. All state is touched on the event loop of the connection that is read.
 */
final class Backpressure {
  private static final int MOST_WAITING = 1;

  private final Channel source;
  private int waiting;
  private boolean paused;
  private boolean ended;

  private Backpressure(Channel source) {
    this.source = source;
  }

  /** {@code pieces} come from {@code source}, and must have been retained. */
  static Flux<ByteBuf> of(Flux<ByteBuf> pieces, Channel source) {
    return Flux.defer(
        () -> {
          Backpressure backpressure = new Backpressure(source);
          Runnable end = () -> NettyChannels.onLoop(source, backpressure::end);
          Flux<ByteBuf> counted =
              pieces
                  .doOnNext(piece -> NettyChannels.onLoop(source, backpressure::arrived))
                  .doOnTerminate(end)
                  .doOnCancel(end);
          // Not onBackpressureBuffer(), which releases a piece twice if it comes just after a
          // cancel.
          return Flux.<ByteBuf>push(
                  queue ->
                      queue.onCancel(counted.subscribe(queue::next, queue::error, queue::complete)))
              .doOnNext(piece -> NettyChannels.onLoop(source, backpressure::left));
        });
  }

  private void arrived() {
    if (++waiting > MOST_WAITING && !ended && source.config().isAutoRead()) {
      paused = true;
      source.config().setAutoRead(false);
    }
  }

  private void left() {
    if (--waiting <= MOST_WAITING) {
      resume();
    }
  }

  private void end() {
    ended = true;
    resume();
  }

  /** Undoes only our own pause: by the end, a pooled connection can be another request's. */
  private void resume() {
    if (paused) {
      paused = false;
      source.config().setAutoRead(true);
    }
  }
}
