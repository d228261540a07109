package dev.gatehouse.gateway.listen;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.base.Throwables;
import dev.gatehouse.config.server.Limits;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.NettyChannels;
import dev.gatehouse.gateway.exchange.Refusal;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.codec.http2.DefaultHttp2GoAwayFrame;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2FrameCodec;
import io.netty.handler.codec.http2.Http2StreamChannel;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import io.netty.util.AttributeKey;
import io.netty.util.ReferenceCountUtil;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import reactor.netty.NettyPipeline;

/**
 * Watches one client connection from outside its codec: the time to send a head, the idle time, and
 * a polite close. All state is touched on the connection's event loop.
 */
final class ClientConnection extends ChannelDuplexHandler {
  private static final AttributeKey<ClientConnection> ATTRIBUTE =
      AttributeKey.valueOf(ClientConnection.class, "self");
  private static final Duration TICK = Duration.ofMillis(500);
  private static final Duration LINGER = Duration.ofSeconds(2);
  private static final String TIMEOUT_REPLY =
      "HTTP/1.1 408 Request Timeout\r\nConnection: close\r\nContent-Length: 0\r\n\r\n";

  private final Channel channel;
  private final Limits limits;
  private final Consumer<String> refusals;
  private @Nullable Exchange latest;
  private int requests;

  /** When the last request ended or, while {@code readingHead}, when the next one began. */
  private long sinceNanos = System.nanoTime();

  private boolean readingHead = true;
  private boolean heardAnything;
  private boolean inBody;
  private boolean lingers;
  private boolean draining;
  private boolean closing;

  private ClientConnection(Channel channel, Limits limits, Consumer<String> refusals) {
    this.channel = channel;
    this.limits = limits;
    this.refusals = refusals;
  }

  static ClientConnection install(Channel channel, Limits limits, Consumer<String> refusals) {
    ClientConnection connection = new ClientConnection(channel, limits, refusals);
    channel.attr(ATTRIBUTE).set(connection);
    if (channel.pipeline().get(NettyPipeline.SslHandler) == null) {
      channel.pipeline().addFirst(connection);
    } else {
      channel.pipeline().addAfter(NettyPipeline.SslHandler, null, connection);
    }
    Future<?> timer =
        channel
            .eventLoop()
            .scheduleWithFixedDelay(
                connection::checkTimes, TICK.toMillis(), TICK.toMillis(), TimeUnit.MILLISECONDS);
    channel.closeFuture().addListener(closed -> timer.cancel(false));
    return connection;
  }

  /** The connection that carries a request's channel, which under HTTP/2 is one of its streams. */
  static ClientConnection of(Channel channel) {
    return (channel instanceof Http2StreamChannel ? channel.parent() : channel)
        .attr(ATTRIBUTE)
        .get();
  }

  void requestStarted(Exchange exchange) {
    latest = exchange;
    requests++;
    readingHead = false;
  }

  void requestEnded() {
    NettyChannels.onLoop(
        channel,
        () -> {
          latest = --requests == 0 ? null : latest;
          sinceNanos = System.nanoTime();
        });
  }

  /** Closing with unread input resets the connection, and the client could lose our refusal. */
  void lingerOnClose() {
    lingers = true;
  }

  /** Under HTTP/1, the request in flight, if there is one. */
  @Nullable Exchange current() {
    return latest;
  }

  /** What is left of a refused request's body is no head, and must get no second reply. */
  void expectBody(boolean more) {
    inBody = more;
  }

  boolean isDraining() {
    return draining;
  }

  /** Takes no more requests, and closes if none is in flight. It is called again until closed. */
  void drain() {
    NettyChannels.onLoop(
        channel,
        () -> {
          Http2FrameCodec http2 = http2();
          if (!draining && http2 != null) {
            NettyChannels.write(channel, new DefaultHttp2GoAwayFrame(Http2Error.NO_ERROR));
          }
          draining = true;
          // A connection that has only just opened is about to send its request.
          boolean expectsRequest = readingHead && (heardAnything || waited().compareTo(TICK) < 0);
          if (requests == 0
              && (http2 == null ? !expectsRequest : http2.connection().numActiveStreams() == 0)) {
            ChannelHandlerContext context = channel.pipeline().context(this);
            NettyChannels.closeWhenFlushed(context == null ? channel : context);
          }
        });
  }

  void cut() {
    NettyChannels.close(channel);
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    if (closing) {
      ReferenceCountUtil.release(message);
      return;
    }
    if (!heardAnything) {
      heardAnything = true;
      Http1RequestValidator.install(context.pipeline(), this, limits);
    }
    if (requests == 0 && !readingHead && http2() == null) {
      readingHead = true;
      sinceNanos = System.nanoTime();
    }
    context.fireChannelRead(message);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored")
  public void close(ChannelHandlerContext context, ChannelPromise promise) {
    if (!lingers || !channel.isActive() || !(channel instanceof DuplexChannel socket)) {
      context.close(promise);
      return;
    }
    closing = true;
    socket.shutdownOutput();
    channel.config().setAutoRead(true);
    context
        .executor()
        .schedule(() -> context.close(promise), LINGER.toMillis(), TimeUnit.MILLISECONDS);
  }

  /**
   * A failed handshake's exception quotes what came instead, which can be a request with its
   * cookies.
   */
  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (Throwables.getCausalChain(cause).stream().anyMatch(SSLException.class::isInstance)) {
      cut();
    } else {
      context.fireExceptionCaught(cause);
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof SslHandshakeCompletionEvent handshake && !handshake.isSuccess()) {
      cut();
    } else {
      context.fireUserEventTriggered(event);
    }
  }

  private void checkTimes() {
    if (requests > 0 || closing) {
      return;
    }
    // Frames that are no request, such as pings, keep an HTTP/2 connection neither busy nor alive.
    boolean headIsDue = readingHead && !(heardAnything && http2() != null);
    if (waited().compareTo(headIsDue ? limits.headerTime() : limits.idleTime()) < 0) {
      return;
    }
    if (headIsDue && heardAnything && !inBody) {
      refusals.accept(Refusal.REQUEST_TIMEOUT.code());
      NettyChannels.write(
          channel.pipeline().context(this), Unpooled.copiedBuffer(TIMEOUT_REPLY, US_ASCII));
    }
    closing = true;
    cut();
  }

  private Duration waited() {
    return Duration.ofNanos(System.nanoTime() - sinceNanos);
  }

  private @Nullable Http2FrameCodec http2() {
    return channel.pipeline().get(Http2FrameCodec.class);
  }
}
