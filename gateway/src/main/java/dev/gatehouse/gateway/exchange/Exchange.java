package dev.gatehouse.gateway.exchange;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ClassToInstanceMap;
import com.google.common.collect.MutableClassToInstanceMap;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.Decision;
import dev.gatehouse.policy.facts.Person;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.netty.Connection;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/** A request and its response, with what the stages have found out so far. */
public final class Exchange {
  private final HttpServerRequest request;
  private final HttpServerResponse response;
  private final long startNanos = System.nanoTime();
  private final ReleaseActions releases = new ReleaseActions();
  private final @Nullable Exchange rechecked;
  private final boolean countsAsUse;
  private String id = randomId();
  private Caller caller = new Caller.Anonymous();
  private Decider.@Nullable Outcome evaluation;
  private @Nullable Flux<ByteBuf> body;
  private Consumer<HttpHeaders> backendHeaderChanges = headers -> {};
  private @Nullable BackendReply backendReply;
  private @Nullable ClassToInstanceMap<Object> attached;
  private @Nullable CanonicalRequest canonical;
  private @Nullable Person person;
  private @Nullable Decision decision;
  private volatile @Nullable String refusal;
  private volatile @Nullable String upstream;
  private volatile boolean answered;
  private boolean askedByNginx;
  private volatile long sentNanos;
  private volatile long receivedNanos;

  public Exchange(HttpServerRequest request, HttpServerResponse response) {
    this(request, response, null, true);
  }

  private Exchange(
      HttpServerRequest request,
      HttpServerResponse response,
      @Nullable Exchange rechecked,
      boolean countsAsUse) {
    this.request = request;
    this.response = response;
    this.rechecked = rechecked;
    this.countsAsUse = countsAsUse;
  }

  /**
   * The same request with nothing found out yet. {@code active} is whether it counts as use of a
   * session.
   */
  public Exchange forRecheck(boolean active) {
    return new Exchange(request, response, this, active);
  }

  public Purpose purpose() {
    if (rechecked != null) {
      return Purpose.RECHECK;
    }
    return canonical != null && canonical.isForwardAuth() ? Purpose.FORWARD_AUTH : Purpose.PROXY;
  }

  /** The exchange that a re-check is about. */
  public Exchange rechecked() {
    return requireNonNull(rechecked);
  }

  /** Whether this resets a session's idle time. */
  public boolean countsAsUse() {
    return countsAsUse;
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

  /** Anonymous until the request is authenticated. */
  public Caller caller() {
    return caller;
  }

  public void authenticated(Caller who) {
    caller = who;
    person = who.person();
  }

  /** For logs and pages: the caller, or whoever is signing in or out. */
  public @Nullable Person person() {
    return person;
  }

  public void identified(@Nullable Person who) {
    person = who;
  }

  /** What the policy says so far, and the caller's roles. */
  public Decider.Outcome evaluation() {
    return requireNonNull(evaluation);
  }

  public void evaluated(Decider.Outcome outcome) {
    evaluation = outcome;
  }

  /**
   * Null until the policy's decision is final, and if something else has ended the request before.
   */
  public @Nullable Decision decision() {
    return decision;
  }

  public void decided(Decision made) {
    decision = made;
  }

  /** The request's body, in pieces that the reader must release. */
  public Flux<ByteBuf> body() {
    return body != null ? body : Flux.defer(() -> request.receive().retain());
  }

  /** A stage that reads the body must put it back. */
  public void replayBody(Flux<ByteBuf> same) {
    body = same;
  }

  /** Changes the backend's headers after the route's filters, so that none of them can undo it. */
  public Consumer<HttpHeaders> backendHeaderChanges() {
    return backendHeaderChanges;
  }

  public void changeBackendHeaders(Consumer<HttpHeaders> change) {
    backendHeaderChanges = backendHeaderChanges.andThen(change);
  }

  public BackendReply backendReply() {
    return requireNonNull(backendReply);
  }

  public void backendReplied(BackendReply reply) {
    backendReply = reply;
  }

  /** Keeps what only the stages of one feature need. */
  public <T> void attach(Class<T> type, T value) {
    if (attached == null) {
      attached = MutableClassToInstanceMap.create();
    }
    attached.put(type, value);
  }

  public <T> Optional<T> attached(Class<T> type) {
    return Optional.ofNullable(attached == null ? null : attached.getInstance(type));
  }

  /** Has {@code release} run once when the stages are done, have failed, or the client has left. */
  public void onEnd(Runnable release) {
    releases.add(release);
  }

  public void end() {
    releases.release();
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
  public void receivedPiece() {
    receivedNanos = System.nanoTime();
  }

  public long receivedNanos() {
    return receivedNanos;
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
    NettyChannels.close(channel());
  }
}
