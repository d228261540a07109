package dev.gatehouse.gateway.listen;

import dev.gatehouse.gateway.exchange.NettyChannels;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http2.DefaultHttp2ResetFrame;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2HeadersFrame;
import io.netty.handler.codec.http2.HttpConversionUtil;

/**
 * Resets an HTTP/2 stream whose head is not valid HTTP. Netty would refuse it too, but when the
 * head also ends the stream it leaks a buffer in doing so, which anyone could repeat until memory
 * runs out.
 */
final class Http2HeadValidator extends ChannelInboundHandlerAdapter {
  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    if (message instanceof Http2HeadersFrame head && head.isEndStream() && !isValid(head)) {
      NettyChannels.write(
          context, new DefaultHttp2ResetFrame(Http2Error.PROTOCOL_ERROR).stream(head.stream()));
    } else {
      context.fireChannelRead(message);
    }
  }

  private static boolean isValid(Http2HeadersFrame head) {
    try {
      // Without a method these are trailers, for which no buffer is made.
      return head.headers().method() == null
          || HttpConversionUtil.toHttpRequest(head.stream().id(), head.headers(), true) != null;
    } catch (Http2Exception | RuntimeException invalid) {
      return false;
    }
  }
}
