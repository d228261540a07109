package dev.gatehouse.gateway.exchange;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.pages.RequestKind;
import dev.gatehouse.policy.decision.Decision;
import dev.gatehouse.policy.facts.Person;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http2.Http2StreamChannel;
import java.util.HexFormat;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import reactor.netty.Connection;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/** A request and its response, with what the stages have found out so far. */
public final class Exchange {
  private final HttpServerRequest request;
  private final HttpServerResponse response;
  private final long startNanos = System.nanoTime();
  private String id = randomId();
  private @Nullable CanonicalRequest canonical;
  private @Nullable Person person;
  private @Nullable Decision decision;
  private volatile @Nullable String refusal;
  private volatile @Nullable String upstream;
  private volatile boolean answered;
  private boolean askedByNginx;
  private volatile long sentNanos;
  private volatile long heardNanos;

  public Exchange(HttpServerRequest request, HttpServerResponse response) {
    this.request = request;
    this.response = response;
  }

  /** An id is only a label for logs, so it need not be unguessable. */
  private static String randomId() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    return HexFormat.of().toHexDigits(random.nextLong())
        + HexFormat.of().toHexDigits(random.nextLong());
  }

  public HttpServerRequest request() {
    return request;
  }

  public HttpServerResponse response() {
    return response;
  }

  /** The client's connection, or its stream under HTTP/2. */
  public Channel channel() {
    return ((Connection) request).channel();
  }

  public long startNanos() {
    return startNanos;
  }

  public String id() {
    return id;
  }

  public void adoptId(String trustedId) {
    id = trustedId;
  }

  /** False if the request was refused before it was understood. */
  public boolean isCanonical() {
    return canonical != null;
  }

  public CanonicalRequest canonical() {
    return requireNonNull(canonical);
  }

  public void read(CanonicalRequest understood) {
    canonical = understood;
  }

  public @Nullable Person person() {
    return person;
  }

  public void identified(@Nullable Person who) {
    person = who;
  }

  public @Nullable Decision decision() {
    return decision;
  }

  public void decided(Decision made) {
    decision = made;
  }

  /** The reason code with which Gatehouse itself ended the request, if it did. */
  public @Nullable String refusal() {
    return refusal;
  }

  public void refused(String code) {
    refusal = code;
  }

  public @Nullable String upstream() {
    return upstream;
  }

  public void sentTo(String backend) {
    upstream = backend;
  }

  /**
   * Notes that the asker, nginx's auth_request, takes any refusal but 401 and 403 for a failure of
   * ours.
   */
  public void askedByNginx() {
    askedByNginx = true;
  }

  /** The status with which to refuse. */
  int refusalStatus(int usual) {
    return askedByNginx && usual != 401 && usual < 500 ? 403 : usual;
  }

  /** Sets the reply's status. */
  public HttpServerResponse answer(HttpResponseStatus status) {
    answered = true;
    return response.status(status);
  }

  /** The reply's status or, as in nginx, 499 if the client left before there was one. */
  public int status() {
    return answered ? response.status().code() : 499;
  }

  /** Notes that a piece of a streamed reply has gone to the client. */
  public void sentPiece() {
    sentNanos = System.nanoTime();
  }

  public long sentNanos() {
    return sentNanos;
  }

  /** Notes that a piece of a stream has come from the client. */
  public void heardPiece() {
    heardNanos = System.nanoTime();
  }

  public long heardNanos() {
    return heardNanos;
  }

  /** Whether this is the opening handshake of a WebSocket. No other upgrade is passed on. */
  public boolean isWebSocket() {
    HttpHeaders headers = request.requestHeaders();
    return headers.containsValue(HttpHeaderNames.UPGRADE, HttpHeaderValues.WEBSOCKET, true)
        && headers.containsValue(HttpHeaderNames.CONNECTION, HttpHeaderValues.UPGRADE, true)
        && request.method().equals(HttpMethod.GET)
        && request.version().equals(HttpVersion.HTTP_1_1)
        && !hasBody();
  }

  public boolean hasBody() {
    HttpHeaders headers = request.requestHeaders();
    return headers.contains(HttpHeaderNames.TRANSFER_ENCODING)
        || !headers.get(HttpHeaderNames.CONTENT_LENGTH, "0").equals("0");
  }

  /**
   * Cuts the connection, or the stream under HTTP/2, which tells the client that the reply is
   * incomplete.
   */
  public void abort() {
    if (request.version().equals(HttpVersion.HTTP_1_0) && channel().isActive()) {
      // There an orderly close is how a complete body ends, so it has to be a reset.
      channel().config().setOption(ChannelOption.SO_LINGER, 0);
    }
    Channels.close(channel());
  }

  public boolean isGetOrHead() {
    String method = canonical == null ? request.method().name() : canonical.method();
    return method.equals("GET") || method.equals("HEAD");
  }

  /** Whether a person in a browser will see the reply, so that a page or a redirect makes sense. */
  public boolean isNavigation() {
    HttpHeaders headers = request.requestHeaders();
    String mode = headers.get("sec-fetch-mode");
    return isGetOrHead()
        && (mode != null
            ? mode.equalsIgnoreCase("navigate")
                || RequestKind.of(headers::get) == RequestKind.PAGE_OR_SCRIPT
            : headers.getAll(HttpHeaderNames.ACCEPT).stream()
                .anyMatch(accept -> accept.toLowerCase(Locale.ROOT).contains("text/html")));
  }

  /** Native gRPC, which cannot work without HTTP/2. */
  public boolean isGrpc(HttpHeaders headers) {
    String type = headers.get(HttpHeaderNames.CONTENT_TYPE);
    return type != null
        && type.startsWith("application/grpc")
        && !type.startsWith("application/grpc-web")
        && channel() instanceof Http2StreamChannel;
  }
}
