package dev.gatehouse.gateway.forward;

import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;

/**
 * Signals when a backend has kept us waiting too long for the head of its response. The wait counts
 * from the last piece of the request, so a long upload is no time-out. It runs on the request's own
 * event loop, which spares a hand-over between threads for each request.
 */
final class HeadDeadline implements Runnable {
  private final EventLoop loop;
  private final BackendRequest request;
  private final long limitNanos;
  private final MonoSink<Boolean> sink;
  private volatile @Nullable Future<?> timer;
  private volatile boolean cancelled;

  private HeadDeadline(
      EventLoop loop, BackendRequest request, long limitNanos, MonoSink<Boolean> sink) {
    this.loop = loop;
    this.request = request;
    this.limitNanos = limitNanos;
    this.sink = sink;
  }

  static Mono<Boolean> of(EventLoop loop, BackendRequest request, Duration limit) {
    return Mono.create(
        sink -> {
          HeadDeadline deadline = new HeadDeadline(loop, request, limit.toNanos(), sink);
          deadline.run();
          sink.onCancel(deadline::cancel);
        });
  }

  @Override
  public void run() {
    long left = request.progressNanos() + limitNanos - System.nanoTime();
    if (left <= 0) {
      sink.success(true);
    } else if (!cancelled) {
      timer = loop.schedule(this, left, TimeUnit.NANOSECONDS);
    }
  }

  private void cancel() {
    cancelled = true;
    Future<?> pending = timer;
    if (pending != null) {
      pending.cancel(false);
    }
  }
}
