package dev.gatehouse.gateway.forward;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.policy.path.BadTargetException;
import dev.gatehouse.policy.path.Percent;
import dev.gatehouse.policy.path.RequestPath;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.net.URI;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.http.server.reactive.AbstractServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.SslInfo;
import org.springframework.http.support.Netty4HeadersAdapter;
import org.springframework.util.LinkedMultiValueMap;
import org.springframework.util.MultiValueMap;
import reactor.core.publisher.Flux;

/**
 * The request as route filters see it: its path and headers. The query and the body are kept out of
 * their reach, so that both arrive exactly as they were sent.
 */
final class FilterRequest extends AbstractServerHttpRequest {
  private static final String NOT_IN_URI = "\"<>[]^`{|}";

  private final Exchange exchange;
  private final OutgoingRequest outgoing;
  private final String path;

  FilterRequest(Exchange exchange, OutgoingRequest outgoing, String path) {
    super(
        org.springframework.http.HttpMethod.valueOf(outgoing.method().name()),
        URI.create("http://gatehouse" + Percent.encodeOctets(path, NOT_IN_URI)),
        null,
        new org.springframework.http.HttpHeaders(new Netty4HeadersAdapter(outgoing.headers())));
    this.exchange = exchange;
    this.outgoing = outgoing;
    this.path = path;
  }

  String pathAfter(ServerHttpRequest filtered) {
    String after = filtered.getURI().getRawPath();
    return after.equals(getURI().getRawPath())
        ? path
        : checkRewritten(after.isEmpty() ? "/" : after);
  }

  /**
   * Cutting a path can make a dot segment of what was harmless, as of {@code /files..} in {@code
   * /files(.*)}.
   */
  static String checkRewritten(String rewritten) {
    try {
      return RequestPath.parse(rewritten, true).raw();
    } catch (BadTargetException e) {
      throw Refusal.BAD_REQUEST.because("After this route's filters: " + e.getMessage());
    }
  }

  @SuppressWarnings("ReferenceEquality")
  HttpHeaders headersAfter(ServerHttpRequest filtered) {
    if (filtered == this) {
      return outgoing.headers();
    }
    HttpHeaders headers = new DefaultHttpHeaders();
    filtered.getHeaders().forEach(headers::add);
    return headers;
  }

  @Override
  public Flux<DataBuffer> getBody() {
    return Flux.empty();
  }

  @Override
  protected MultiValueMap<String, org.springframework.http.HttpCookie> initCookies() {
    return new LinkedMultiValueMap<>();
  }

  @Override
  protected @Nullable SslInfo initSslInfo() {
    return null;
  }

  @Override
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  public <T> T getNativeRequest() {
    return (T) exchange.request();
  }

  @Override
  protected String initId() {
    return exchange.id();
  }
}
