package dev.gatehouse.gateway.forward;

import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;
import reactor.core.publisher.SignalType;

/**
 * Gives up on a backend that keeps us waiting too long for the head of its response. The wait
 * counts from the last piece of the request, so a long upload is no time-out. It runs on the
 * request's own event loop, which spares a hand-over between threads for each request.
 */
final class ResponseTimeout extends BaseSubscriber<Void> implements Runnable {
  private final EventLoop loop;
  private final BackendRequest request;
  private final long limitNanos;
  private final MonoSink<Void> sink;
  private volatile @Nullable Future<?> timer;

  private ResponseTimeout(
      EventLoop loop, BackendRequest request, long limitNanos, MonoSink<Void> sink) {
    this.loop = loop;
    this.request = request;
    this.limitNanos = limitNanos;
    this.sink = sink;
  }

  /** Ends as {@code answered} does, or else with a {@link TimeoutException}. */
  static Mono<Void> over(
      Mono<Void> answered, EventLoop loop, BackendRequest request, Duration limit) {
    return Mono.create(
        sink -> {
          ResponseTimeout deadline = new ResponseTimeout(loop, request, limit.toNanos(), sink);
          deadline.run();
          sink.onCancel(deadline);
          answered.subscribe(deadline);
        });
  }

  @Override
  public void run() {
    if (isDisposed()) {
      return;
    }
    long left = request.progressNanos() + limitNanos - System.nanoTime();
    if (left > 0) {
      timer = loop.schedule(this, left, TimeUnit.NANOSECONDS);
      return;
    }
    request.timedOut();
    cancel();
    sink.error(new TimeoutException());
  }

  @Override
  protected void hookOnComplete() {
    sink.success();
  }

  @Override
  protected void hookOnError(Throwable failure) {
    sink.error(failure);
  }

  @Override
  protected void hookFinally(SignalType ending) {
    Future<?> pending = timer;
    if (pending != null) {
      pending.cancel(false);
    }
  }
}
