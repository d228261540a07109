package dev.gatehouse.gateway.exchange;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelOutboundInvoker;
import io.netty.channel.nio.AbstractNioChannel;
import io.netty.handler.codec.http2.Http2StreamChannel;
import io.netty.handler.flush.FlushConsolidationHandler;

/** Netty calls whose outcome nobody waits for. */
public final class NettyChannels {
  /**
   * Whether to use Netty's own epoll. Reactor Netty pauses and resumes reading twice for each
   * request. There that costs four system calls, where the JDK's selector sees that nothing has
   * changed.
   */
  public static final boolean NATIVE = false;

  private NettyChannels() {}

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

  /**
   * Puts a connection's flushes off until the event loop has handled all that is ready. The writes
   * of many requests then leave together, and wake the programs that read them far less often.
   */
  public static void flushLate(Channel channel) {
    channel
        .pipeline()
        .addFirst(
            new FlushConsolidationHandler(
                FlushConsolidationHandler.DEFAULT_EXPLICIT_FLUSH_AFTER_FLUSHES, true));
  }

  /**
   * Tries a write that the system has not asked for yet. It asks only when much of its buffer is
   * free, which for a slow reader can take minutes.
   */
  public static void retryWrite(Channel channel) {
    Channel socket = channel instanceof Http2StreamChannel ? channel.parent() : channel;
    if (socket.unsafe() instanceof AbstractNioChannel.NioUnsafe selected) {
      selected.forceFlush();
    }
  }
}
