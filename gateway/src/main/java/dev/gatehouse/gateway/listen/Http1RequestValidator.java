package dev.gatehouse.gateway.listen;

import static java.util.Objects.requireNonNullElse;

import dev.gatehouse.config.server.Limits;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.NettyChannels;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.RefusalException;
import dev.gatehouse.gateway.exchange.UnreadableHeaders;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpServerUpgradeHandler;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import io.netty.handler.codec.http2.Http2FrameCodec;
import io.netty.util.ReferenceCountUtil;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sits behind the HTTP/1 decoder. A request that is malformed, too large or ambiguously framed is
 * replaced with a stand-in, which the pipeline refuses in its turn; all that follows it is dropped.
 */
final class Http1RequestValidator extends ChannelDuplexHandler {
  private final ClientConnection connection;
  private final Limits limits;
  private boolean first = true;
  private boolean refused;
  private boolean responding;

  private Http1RequestValidator(ClientConnection connection, Limits limits) {
    this.connection = connection;
    this.limits = limits;
  }

  static void install(ChannelPipeline pipeline, ClientConnection connection, Limits limits) {
    // Without TLS, the HTTP/2 decoder takes the place of this one if the preface comes.
    ChannelHandlerContext codec = pipeline.context(HttpServerCodec.class);
    pipeline.addAfter(
        requireNonNullElse(codec, pipeline.context(Http2FrameCodec.class)).name(),
        null,
        new Http2HeadValidator());
    if (codec != null) {
      pipeline.addAfter(codec.name(), null, new Http1RequestValidator(connection, limits));
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    // At a close, the decoder reports an unfinished head as a failed request.
    if (refused || (message instanceof HttpRequest && !context.channel().isActive())) {
      ReferenceCountUtil.release(message);
      return;
    }
    connection.expectBody(message instanceof HttpObject && !(message instanceof LastHttpContent));
    if (message instanceof HttpContent content
        && !(message instanceof HttpRequest)
        && content.decoderResult().isFailure()) {
      // Passed on, it would end the body normally, and the backend would take the part for the
      // whole.
      refused = true;
      content.release();
      Exchange exchange = connection.current();
      if (!responding && exchange != null) {
        exchange.refused(Refusal.AMBIGUOUS_FRAMING.code());
        exchange.answer(HttpResponseStatus.BAD_REQUEST);
        NettyChannels.write(
            context,
            new DefaultFullHttpResponse(
                HttpVersion.HTTP_1_1,
                HttpResponseStatus.BAD_REQUEST,
                Unpooled.EMPTY_BUFFER,
                new DefaultHttpHeaders().set("Connection", "close").set("Content-Length", 0),
                EmptyHttpHeaders.INSTANCE));
      }
      NettyChannels.close(context);
      return;
    }
    if (!(message instanceof HttpRequest request)) {
      context.fireChannelRead(message);
      return;
    }
    if (first) {
      context.pipeline().remove(Http2HeadValidator.class);
    }
    if (first && context.pipeline().get(HttpServerUpgradeHandler.class) != null) {
      // It would refuse any request that offers "Upgrade: h2c" and has a body. HTTP/2 clients start
      // with the preface.
      context.pipeline().remove(HttpServerUpgradeHandler.class);
    }
    first = false;

    RefusalException refusal = check(request);
    if (refusal == null) {
      context.fireChannelRead(request);
      return;
    }
    refused = true;
    ReferenceCountUtil.release(request);
    connection.lingerOnClose();
    context.fireChannelRead(
        new DefaultHttpRequest(
            HttpVersion.HTTP_1_1, HttpMethod.GET, "/", new UnreadableHeaders(refusal)));
    context.fireChannelRead(LastHttpContent.EMPTY_LAST_CONTENT);
  }

  private @Nullable RefusalException check(HttpRequest request) {
    Throwable failure = request.decoderResult().cause();
    if (failure instanceof TooLongHttpLineException) {
      return Refusal.REQUEST_LINE_TOO_LONG.because(
          "The request line is longer than " + limits.requestLine() + " bytes.");
    }
    if (failure instanceof TooLongHttpHeaderException) {
      return Refusal.HEADERS_TOO_LARGE.because(
          "The headers are larger than "
              + limits.headers()
              + " bytes. Too many cookies are the usual cause.");
    }
    List<String> codings = request.headers().getAll(HttpHeaderNames.TRANSFER_ENCODING);
    boolean plainChunks =
        failure == null && codings.size() == 1 && codings.get(0).equalsIgnoreCase("chunked");
    if ((!codings.isEmpty() && !plainChunks)
        || (failure != null
            && request.headers().getAll(HttpHeaderNames.CONTENT_LENGTH).size() > 1)) {
      return Refusal.AMBIGUOUS_FRAMING.because(
          "A request has either one Content-Length, or Transfer-Encoding: chunked and nothing else.");
    }
    if (failure != null || request.protocolVersion().majorVersion() != 1) {
      return Refusal.BAD_REQUEST.because(
          "The request line or a header is malformed, or has a control character or a misplaced space.");
    }
    return null;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored")
  public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {

    if (message instanceof HttpResponse response && response.status().code() >= 200) {
      responding = true;
      if (connection.isDraining()) {
        HttpUtil.setKeepAlive(response, false);
      }
    }
    responding &= !(message instanceof LastHttpContent);
    context.write(message, promise);
  }
}
