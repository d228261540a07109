package dev.gatehouse.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.e2e.harness.Bulk;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import dev.gatehouse.gateway.testing.Wire;
import java.io.IOException;
import java.net.URI;
import java.net.http.WebSocket;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Mono;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;
import reactor.netty.http.server.WebsocketServerSpec;

/** WebSockets and other long-lived streams. */
class WebSocketIT {
  private static final String SHOP = "http://shop.test";
  private static final String AGREEMENT =
      "HTTP/1.1 101 X\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK+xOo=\r\n\r\n";
  private static final String YAML =
      """
      applications:
        - name: shop
          url: http://shop.test
          upstream: %s
          cors: {origins: "https://app.test"}
          subcomponents: [{name: all, allow: {users: [%s]}}]
        - {name: echo, url: "http://127.0.0.1:${PORT}", upstream: "http://127.0.0.1:%d", unmatched: anyone}
      users: [{login: alice, password: "${HASH}"}, {login: bob, password: "${HASH}"}]
      """;
  private static Backend backend;
  private static DisposableServer echo;
  private static Product product;
  private final Visitor alice = product.visitor();

  @BeforeAll
  static void start(@TempDir Path directory) throws Exception {
    backend = new Backend();
    backend.on(
        "/socket",
        (request, wire) -> {
          wire.send(AGREEMENT + "hello\r\n");
          wire.in().transferTo(wire.out());
        });
    backend.on(
        "/events",
        (request, wire) ->
            wire.send("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n").rest());
    WebsocketServerSpec spec =
        WebsocketServerSpec.builder().protocols("chat").maxFramePayloadLength(16 << 20).build();
    echo =
        HttpServer.create()
            .host("127.0.0.1")
            .port(0)
            .handle(
                (request, response) ->
                    response.sendWebsocket(
                        (in, out) ->
                            in.aggregateFrames(16 << 20)
                                .receive()
                                .asString()
                                .concatMap(
                                    text ->
                                        out.sendString(Mono.just(text))
                                            .then()
                                            .then(Mono.defer(() -> out.sendClose(4042, "bye")))),
                        spec))
            .bindNow();
    product = new Product(directory, yaml("alice, bob"));
  }

  private static String yaml(String users) {
    return YAML.formatted(backend.url(), users, echo.port());
  }

  @AfterAll
  static void stop() throws Exception {
    backend.close();
    echo.disposeNow();
    product.close();
  }

  @BeforeEach
  void signIn() throws Exception {
    alice.signIn(SHOP + "/", "alice");
  }

  private static Wire handshake(Visitor who, String path, String origin) throws IOException {
    return new Wire(product.port())
        .send(
            "GET "
                + path
                + " HTTP/1.1\r\nHost: shop.test\r\nConnection: keep-alive, Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"
                + "Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\nOrigin: "
                + origin
                + "\r\n"
                + who.cookieHeader("shop.test")
                + "\r\n\r\n");
  }

  private static Wire socket(Visitor who) throws IOException {
    Wire wire = handshake(who, "/socket", SHOP);
    assertThat(wire.head().second()).isEqualTo("101");
    assertThat(wire.line()).as("what the backend sent along with its 101").isEqualTo("hello");
    return wire;
  }

  @Test
  void aRealClientAndServerAgreeOnASubprotocolALargeFrameAndACloseCode() throws Exception {
    StringBuilder received = new StringBuilder();
    CompletableFuture<String> closed = new CompletableFuture<>();
    WebSocket socket =
        java.net.http.HttpClient.newHttpClient()
            .newWebSocketBuilder()
            .subprotocols("other", "chat")
            .buildAsync(
                URI.create("ws://127.0.0.1:" + product.port() + "/"),
                new WebSocket.Listener() {
                  @Override
                  public CompletionStage<?> onText(
                      WebSocket from, CharSequence text, boolean last) {
                    received.append(text);
                    from.request(1);
                    return null;
                  }

                  @Override
                  public CompletionStage<?> onClose(WebSocket from, int code, String reason) {
                    closed.complete(code + " " + reason);
                    return null;
                  }
                })
            .get();
    String large = "0123456789".repeat(800_000);
    socket.sendText(large, true).get();
    assertThat(closed.get(60, TimeUnit.SECONDS)).isEqualTo("4042 bye");
    assertThat(socket.getSubprotocol()).isEqualTo("chat");
    assertThat(large.contentEquals(received)).isTrue();
  }

  @Test
  void theHandshakeIsDecidedFirstAndCarriesTheIdentity() throws Exception {
    int before = backend.requests();
    try (Wire anonymous = handshake(product.visitor(), "/socket", SHOP)) {
      assertThat(anonymous.reply(false).refusal()).isEqualTo("401 sign_in_needed");
      assertThat(backend.requests()).isEqualTo(before);
    }
    try (Wire wire = socket(alice)) {
      assertThat(backend.last().get("eid_user")).isEqualTo("alice");
      assertThat(wire.send("ping\r\n").line()).isEqualTo("ping");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "http://evil.test, 403",
    "http://shop.test:81, 403",
    "https://shop.test, 403",
    "null, 403",
    "https://app.test, 101"
  })
  void anotherSiteCannotOpenOneWithThePersonsCookie(String origin, String status) throws Exception {
    try (Wire wire = handshake(alice, "/socket", origin)) {
      assertThat(wire.head().second()).isEqualTo(status);
    }
  }

  @Test
  void aRefusalIsRelayedAndTheConnectionStaysUnderTheRules() throws Exception {
    backend.answer("/refuse", 426, "wrong version", "Sec-WebSocket-Version: 99");
    try (Wire wire = handshake(alice, "/refuse", SHOP)) {
      Reply reply = wire.reply(false);
      assertThat(reply.status() + reply.header("Sec-WebSocket-Version") + reply.body())
          .isEqualTo("42699wrong version");
      assertThat(wire.send("GET / HTTP/1.1\r\nHost: shop.test\r\n\r\n").reply(false).status())
          .isEqualTo(401);
    }
  }

  @Test
  void onlyAProperHandshakeOpensATunnel() throws Exception {
    backend.on("/tricked", (request, wire) -> wire.send(AGREEMENT.replace("s3p", "xxx")));
    try (Wire wire = handshake(alice, "/tricked", SHOP)) {
      assertThat(wire.reply(false).refusal()).isEqualTo("502 upstream_failed");
    }
    assertThat(alice.get(SHOP + "/socket").refusal()).isEqualTo("502 upstream_failed");
    assertThat(
            alice
                .send(
                    "POST",
                    SHOP + "/",
                    "body",
                    "Connection: Upgrade, HTTP2-Settings",
                    "Upgrade: h2c",
                    "HTTP2-Settings: AAMAAABk")
                .body())
        .isEqualTo("ok");
    assertThat(backend.last().toString()).doesNotContainIgnoringCase("upgrade");
  }

  @Test
  void aTunnelHoldsBackAWriterWhoseReaderHasStopped() throws Exception {
    AtomicLong written = new AtomicLong();
    try (Wire wire = socket(alice)) {
      CompletableFuture<Long> writer =
          CompletableFuture.supplyAsync(() -> Bulk.write(wire, 1L << 30, written));
      Bulk.awaitStandstill(written);
      assertThat(writer).isNotDone();
      long stuckAt = written.get();
      wire.in().skipNBytes(stuckAt + (8 << 20));
      assertThat(written.get()).isGreaterThan(stuckAt);
    }
  }

  @Test
  void streamsEndWhenTheirSessionEndsOrLosesAccessAndOthersGoOn() throws Exception {
    Visitor bob = product.visitor();
    bob.signIn(SHOP + "/", "bob");
    try (Wire alices = socket(alice);
        Wire bobs = socket(bob);
        Wire upload =
            new Wire(product.port())
                .send(
                    "POST / HTTP/1.1\r\nHost: shop.test\r\nContent-Length: 9\r\n"
                        + alice.cookieHeader("shop.test")
                        + "\r\n\r\nhalf");
        Wire events =
            new Wire(product.port())
                .send(
                    "GET /events HTTP/1.1\r\nHost: shop.test\r\n"
                        + alice.cookieHeader("shop.test")
                        + "\r\n\r\n")) {
      assertThat(events.head().second()).isEqualTo("200");
      product.reload(yaml("bob, alice"));
      assertThat(alices.send("still\r\n").line()).isEqualTo("still");

      alice.navigate(SHOP + "/logout");
      assertThat(alices.rest() + events.rest() + upload.rest()).isEmpty();
      assertThat(bobs.send("still\r\n").line()).isEqualTo("still");

      product.reload(yaml("alice"));
      assertThat(bobs.rest()).isEmpty();
    }
    await()
        .until(
            () ->
                product.metric(
                        "gatehouse_refusals_total{application=\"shop\",reason=\"access_lost\"")
                    == 4);
  }
}
