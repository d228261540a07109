package dev.gatehouse.gateway.forward;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.NettyChannels;
import io.netty.channel.Channel;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import reactor.core.publisher.Mono;

/**
 * Looks at each long-lived stream once a second, and cuts it if access is lost or the client has
 * stopped reading.
 */
public final class OpenStreams {
  /** Decides a request again, under the configuration that is current by then. */
  public interface Recheck {
    /** {@code active} is whether the client has sent anything since the last time. */
    Mono<Boolean> stillAllows(Exchange exchange, boolean active);
  }

  private final Recheck recheck;
  private final long stallNanos;

  public OpenStreams(Recheck recheck, Duration stallLimit) {
    this.recheck = recheck;
    this.stallNanos = stallLimit.toNanos();
  }

  Mono<Void> over(Exchange exchange, Mono<Void> stream) {
    exchange.sentPiece();
    return Mono.using(
        () ->
            exchange
                .channel()
                .eventLoop()
                .scheduleWithFixedDelay(new Look(exchange), 1, 1, TimeUnit.SECONDS),
        unused -> stream,
        timer -> timer.cancel(false));
  }

  private final class Look implements Runnable {
    private final Exchange exchange;
    private long heard;
    private volatile boolean deciding;

    Look(Exchange exchange) {
      this.exchange = exchange;
    }

    @Override
    public void run() {
      Channel channel = exchange.channel();
      if (isWritePending(channel)) {
        NettyChannels.retryWrite(channel);
      }
      if (isWritePending(channel) && System.nanoTime() - exchange.sentNanos() > stallNanos) {
        cut("client_stalled");
      } else if (exchange.decision() != null && !deciding) {
        boolean active = exchange.receivedNanos() != heard;
        heard = exchange.receivedNanos();
        deciding = true;
        recheck
            .stillAllows(exchange, active)
            .subscribe(
                allowed -> {
                  deciding = false;
                  if (!allowed) {
                    cut("access_lost");
                  }
                });
      }
    }

    private static boolean isWritePending(Channel channel) {
      return channel.bytesBeforeUnwritable() < channel.config().getWriteBufferHighWaterMark();
    }

    private void cut(String reason) {
      exchange.refused(reason);
      exchange.abort();
    }
  }
}
