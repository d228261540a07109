package dev.gatehouse.gateway.forward.upstream;

import dev.gatehouse.gateway.exchange.NettyChannels;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.CombinedChannelDuplexHandler;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestEncoder;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.List;
import org.jspecify.annotations.Nullable;
import reactor.netty.Connection;

/**
 * HTTP/1 to a backend. Unlike Netty's own client codec it never keeps bytes that no request asked
 * for, such as a body after a HEAD: on a pooled connection they would begin the next person's
 * response.
 */
final class BackendCodec
    extends CombinedChannelDuplexHandler<HttpResponseDecoder, HttpRequestEncoder> {
  static final int MAX_HEADER_BYTES = 128 * 1024;
  private static final int PIECE_BYTES = 64 * 1024;

  /** The method of the request that is waiting for its response. */
  private @Nullable HttpMethod waiting;

  BackendCodec() {
    init(new Responses(), new Requests());
  }

  private final class Requests extends HttpRequestEncoder {
    @Override
    protected void encodeInitialLine(ByteBuf buffer, HttpRequest request) throws Exception {
      waiting = request.method();
      super.encodeInitialLine(buffer, request);
    }
  }

  private final class Responses extends HttpResponseDecoder {
    private boolean interim;

    Responses() {
      super(
          new HttpDecoderConfig().setMaxHeaderSize(MAX_HEADER_BYTES).setMaxChunkSize(PIECE_BYTES));
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf bytes, List<Object> out)
        throws Exception {
      if (waiting == null) {
        bytes.skipBytes(bytes.readableBytes());
        NettyChannels.close(context);
        return;
      }
      super.decode(context, bytes, out);
      for (Object message : out) {
        if (message instanceof HttpResponse response) {
          interim = response.status().code() < 200;
        }
        if (message instanceof LastHttpContent && !interim) {
          waiting = null;
        }
      }
      if (waiting == null && bytes.isReadable()) {
        Connection.from(context.channel()).markPersistent(false);
      }
    }

    @Override
    protected boolean isContentAlwaysEmpty(HttpMessage message) {
      return HttpMethod.HEAD.equals(waiting) || super.isContentAlwaysEmpty(message);
    }
  }
}
