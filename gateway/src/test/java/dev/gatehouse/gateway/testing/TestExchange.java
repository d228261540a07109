package dev.gatehouse.gateway.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import com.google.common.reflect.Reflection;
import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.exchange.Caller;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.RefusalException;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.gateway.read.RequestReader;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.Decision;
import dev.gatehouse.policy.decision.Reason;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Proof;
import dev.gatehouse.policy.role.HeldRoles;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.lang.reflect.Proxy;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.netty.ByteBufFlux;
import reactor.netty.Connection;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/** A request without a socket, to run one stage on. */
public final class TestExchange {
  private final HttpHeaders requestHeaders = new DefaultHttpHeaders();
  private final HttpHeaders replyHeaders = new DefaultHttpHeaders();
  private final EmbeddedChannel channel = new EmbeddedChannel();
  private final Exchange exchange;
  private Flux<ByteBuf> requestBody = Flux.empty();
  private HttpResponseStatus status = HttpResponseStatus.OK;
  private String replyBody = "";

  /**
   * One that has not been read. {@code line} is like "GET /a". The Host is shop.test unless a
   * header names another.
   */
  public TestExchange(String line, String... headers) {
    for (String header : headers) {
      int colon = header.indexOf(':');
      requestHeaders.add(header.substring(0, colon), header.substring(colon + 1).strip());
    }
    if (!requestHeaders.contains("Host")) {
      requestHeaders.add("Host", "shop.test");
    }
    int space = line.indexOf(' ');
    this.exchange =
        new Exchange(request(line.substring(0, space), line.substring(space + 1)), response());
  }

  /** One that has been read under {@code settings}. */
  public static TestExchange of(Settings settings, String line, String... headers) {
    TestExchange test = new TestExchange(line, headers);
    test.exchange.read(new RequestReader(settings, true).read(test.exchange));
    return test;
  }

  public static Person person(String login, String... groups) {
    return new Person(login, "", login + "@example.com", List.of(groups), Map.of(), Map.of());
  }

  public static Caller byCookie(String login, String... groups) {
    return new Caller.Known(person(login, groups), Proof.NONE, true);
  }

  public static Caller byToken(String login, String client) {
    return new Caller.Known(person(login), new Proof(false, client, Set.of()), false);
  }

  public TestExchange from(Caller caller) {
    exchange.authenticated(caller);
    return this;
  }

  /** As if the rules had said so. */
  public TestExchange evaluated(Reason reason) {
    exchange.evaluated(
        new Decider.Outcome(new Decision(reason, "part"), HeldRoles.NONE, List.of()));
    return this;
  }

  /** As if that had been made final. */
  public TestExchange decided(Reason reason) {
    evaluated(reason);
    exchange.decided(exchange.evaluation().decision());
    return this;
  }

  public TestExchange withBody(String text) {
    requestHeaders.set("Content-Length", text.length());
    // Like a real one, it is gone once it has been read.
    requestBody = bytes(text).doOnSubscribe(unused -> requestBody = Flux.empty());
    return this;
  }

  public static Flux<ByteBuf> bytes(String text) {
    return Flux.defer(() -> Flux.just(Unpooled.wrappedBuffer(text.getBytes(UTF_8))));
  }

  public static String text(Flux<ByteBuf> body) {
    return body.map(piece -> piece.toString(UTF_8))
        .collect(Collectors.joining())
        .block(Duration.ofSeconds(10));
  }

  public Exchange exchange() {
    return exchange;
  }

  /**
   * Runs a stage to its end: "go on", "answered 302", "refused not_found" or "denied rate_limited".
   */
  public String run(Stage stage) {
    try {
      return describe(stage.run(exchange));
    } catch (RefusalException refused) {
      return "refused " + refused.code();
    }
  }

  private String describe(StageResult result) {
    if (result instanceof StageResult.Wait wait) {
      return describe(finish(wait.result()));
    }
    if (result instanceof StageResult.Answer answer) {
      finish(answer.reply());
      return "answered " + exchange.status();
    }
    if (result instanceof StageResult.RefuseAndAudit deny) {
      return "denied " + deny.refusal().code();
    }
    return result instanceof StageResult.Refuse refuse
        ? "refused " + refuse.refusal().code()
        : "go on";
  }

  /** The channel's event loop runs only when it is told to. */
  private <T> T finish(Mono<T> work) {
    CompletableFuture<T> done = work.toFuture();
    await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(1))
        .until(
            () -> {
              channel.runPendingTasks();
              return done.isDone();
            });
    return Mono.fromFuture(done).block();
  }

  public String replyHeader(String name) {
    return replyHeaders.get(name);
  }

  public String replyBody() {
    return replyBody;
  }

  /** What the stages would have a backend get of {@code start}. */
  public HttpHeaders backendHeaders(HttpHeaders start) {
    exchange.backendHeaderChanges().accept(start);
    return start;
  }

  private HttpServerRequest request(String method, String uri) {
    return (HttpServerRequest)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {HttpServerRequest.class, Connection.class},
            (self, called, arguments) ->
                switch (called.getName()) {
                  case "method" -> HttpMethod.valueOf(method);
                  case "uri" -> uri;
                  case "version" -> HttpVersion.HTTP_1_1;
                  case "requestHeaders" -> requestHeaders;
                  case "connectionScheme" -> "http";
                  case "remoteAddress", "connectionRemoteAddress" ->
                      new InetSocketAddress(Loopback.ADDRESS, 40_000);
                  case "connectionHostAddress" -> new InetSocketAddress(Loopback.ADDRESS, 80);
                  case "channel" -> channel;
                  case "receive" -> ByteBufFlux.fromInbound(requestBody);
                  default -> throw new UnsupportedOperationException(called.getName());
                });
  }

  private HttpServerResponse response() {
    return Reflection.newProxy(
        HttpServerResponse.class,
        (self, called, arguments) -> {
          switch (called.getName()) {
            case "status" -> {
              if (arguments == null) {
                return status;
              }
              status = (HttpResponseStatus) arguments[0];
            }
            case "header" -> replyHeaders.set((CharSequence) arguments[0], arguments[1]);
            case "addHeader" -> replyHeaders.add((CharSequence) arguments[0], arguments[1]);
            case "sendByteArray" ->
                Flux.from((Publisher<?>) arguments[0])
                    .subscribe(bytes -> replyBody += new String((byte[]) bytes, UTF_8));
            case "responseHeaders" -> {
              return replyHeaders;
            }
            case "hasSentHeaders" -> {
              return false;
            }
            case "send", "then" -> {
              return Mono.empty();
            }
            default -> throw new UnsupportedOperationException(called.getName());
          }
          return self;
        });
  }
}
