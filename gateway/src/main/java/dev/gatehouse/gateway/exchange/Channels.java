package dev.gatehouse.gateway.exchange;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelOutboundInvoker;

/** Netty calls whose outcome nobody waits for. */
public final class Channels {
  private Channels() {}

  @SuppressWarnings("FutureReturnValueIgnored")
  public static void close(ChannelOutboundInvoker channel) {
    channel.close();
  }

  /** Writes {@code message}, closing the channel if that fails. */
  public static void write(ChannelOutboundInvoker channel, Object message) {
    channel.writeAndFlush(message).addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
  }

  /** Closes once all that was written before has gone out. */
  public static void closeWhenFlushed(ChannelOutboundInvoker channel) {
    channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
  }

  /** Runs {@code task} on the channel's event loop, at once if that is the current thread. */
  public static void onLoop(Channel channel, Runnable task) {
    if (channel.eventLoop().inEventLoop()) {
      task.run();
    } else {
      channel.eventLoop().execute(task);
    }
  }
}
