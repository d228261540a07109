package dev.gatehouse.gateway.exchange;

import dev.gatehouse.pages.RequestKind;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http2.Http2StreamChannel;
import java.util.Locale;
import reactor.netty.http.server.HttpServerRequest;

/** What kind of request an exchange has, going by its head. */
public final class RequestTraits {
  private RequestTraits() {}

  public static boolean hasBody(Exchange exchange) {
    HttpHeaders headers = exchange.request().requestHeaders();
    return headers.contains(HttpHeaderNames.TRANSFER_ENCODING)
        || !headers.get(HttpHeaderNames.CONTENT_LENGTH, "0").equals("0");
  }

  public static boolean isGetOrHead(Exchange exchange) {
    String method =
        exchange.isCanonical() ? exchange.canonical().method() : exchange.request().method().name();
    return method.equals("GET") || method.equals("HEAD");
  }

  /** Whether a person in a browser will see the reply, so that a page or a redirect makes sense. */
  public static boolean isNavigation(Exchange exchange) {
    HttpHeaders headers = exchange.request().requestHeaders();
    String mode = headers.get("sec-fetch-mode");
    return isGetOrHead(exchange)
        && (mode != null
            ? mode.equalsIgnoreCase("navigate")
                || RequestKind.of(headers::get) == RequestKind.PAGE_OR_SCRIPT
            : headers.getAll(HttpHeaderNames.ACCEPT).stream()
                .anyMatch(accept -> accept.toLowerCase(Locale.ROOT).contains("text/html")));
  }

  /** Whether this is the opening handshake of a WebSocket. No other upgrade is passed on. */
  public static boolean isWebSocket(Exchange exchange) {
    HttpServerRequest request = exchange.request();
    HttpHeaders headers = request.requestHeaders();
    return headers.containsValue(HttpHeaderNames.UPGRADE, HttpHeaderValues.WEBSOCKET, true)
        && headers.containsValue(HttpHeaderNames.CONNECTION, HttpHeaderValues.UPGRADE, true)
        && request.method().equals(HttpMethod.GET)
        && request.version().equals(HttpVersion.HTTP_1_1)
        && !hasBody(exchange);
  }

  /** Native gRPC, which cannot work without HTTP/2. */
  public static boolean isGrpc(Exchange exchange, HttpHeaders headers) {
    String type = headers.get(HttpHeaderNames.CONTENT_TYPE);
    return type != null
        && type.startsWith("application/grpc")
        && !type.startsWith("application/grpc-web")
        && exchange.channel() instanceof Http2StreamChannel;
  }
}
