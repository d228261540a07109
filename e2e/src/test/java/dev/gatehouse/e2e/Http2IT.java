package dev.gatehouse.e2e;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gatehouse.e2e.harness.Authority;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Programs;
import dev.gatehouse.gateway.testing.Wire;
import io.grpc.CallOptions;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.InsecureServerCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerCredentials;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.TlsChannelCredentials;
import io.grpc.TlsServerCredentials;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.BlockingClientCall;
import io.grpc.stub.ClientCalls;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;
import reactor.netty.DisposableServer;
import reactor.netty.http.HttpProtocol;
import reactor.netty.http.server.HttpServer;

/** HTTP/2 from clients, and gRPC between grpc-java's own client and server. */
class Http2IT {
  private static final Metadata.Key<String> NOTE =
      Metadata.Key.of("note", Metadata.ASCII_STRING_MARSHALLER);
  private static final MethodDescriptor.Marshaller<String> TEXT =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(String text) {
          return new ByteArrayInputStream(text.getBytes(UTF_8));
        }

        @Override
        public String parse(InputStream stream) {
          try {
            return new String(stream.readAllBytes(), UTF_8);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        }
      };
  private static final MethodDescriptor<String, String> CHAT =
      MethodDescriptor.newBuilder(TEXT, TEXT)
          .setType(MethodDescriptor.MethodType.BIDI_STREAMING)
          .setFullMethodName("test.Echo/Chat")
          .build();
  private static final List<Server> SERVERS = new ArrayList<>();
  private static Backend backend;
  private static DisposableServer http2Backend;
  private static Product product;
  private static Path root;
  private static int tlsPort;

  @BeforeAll
  static void start(@TempDir Path directory) throws Exception {
    Authority authority = new Authority();
    root = authority.writeRoot(directory.resolve("ca.pem"));
    authority.issue("secure.test", "EC").writePem(directory, "edge", "plain");
    authority.issue("127.0.0.1", "RSA").writePem(directory, "inner", "plain");
    backend = new Backend();
    http2Backend =
        HttpServer.create()
            .host("127.0.0.1")
            .port(0)
            .protocol(HttpProtocol.H2C)
            .handle(
                (request, response) ->
                    response.sendString(
                        request
                            .receive()
                            .aggregate()
                            .asString()
                            .defaultIfEmpty("")
                            .map(body -> request.protocol() + " " + request.uri() + " " + body)))
            .bindNow();
    tlsPort = Loopback.freePort();
    product =
        new Product(
            directory,
            """
          tls: {listen: "127.0.0.1:%d", certificates: [{certificate: edge.pem, key: edge.key}]}
        applications:
          - {name: clear, url: "http://clear.test", upstream: "http://127.0.0.1:%d", unmatched: anyone}
          - {name: secure, url: "https://secure.test", upstream: "https://127.0.0.1:%d", upstream-tls: {ca: ca.pem}, unmatched: anyone}
          - {name: closed, url: "http://closed.test", upstream: "http://127.0.0.1:1", unmatched: signed-in}
          - name: shop
            url: http://shop.test
            upstream: %s
            routes: [{path: /h2, upstream: "http://127.0.0.1:%d", upstream-protocol: http2}]
            unmatched: anyone
        users: []
        """
                .formatted(
                    tlsPort,
                    grpcServer(InsecureServerCredentials.create()),
                    grpcServer(
                        TlsServerCredentials.create(
                            directory.resolve("inner.pem").toFile(),
                            directory.resolve("inner.key").toFile())),
                    backend.url(),
                    http2Backend.port()));
  }

  /**
   * Echoes each message, and ends with a trailer. On "fail" it ends at once, before any headers.
   */
  private static int grpcServer(ServerCredentials credentials) throws IOException {
    ServerServiceDefinition service =
        ServerServiceDefinition.builder("test.Echo")
            .addMethod(
                CHAT,
                (call, headers) -> {
                  call.request(100);
                  return new ServerCall.Listener<String>() {
                    private int count;

                    @Override
                    public void onMessage(String message) {
                      if (message.equals("fail")) {
                        call.close(
                            Status.NOT_FOUND.withDescription("no such thing"), new Metadata());
                        return;
                      }
                      if (count++ == 0) {
                        call.sendHeaders(new Metadata());
                      }
                      call.sendMessage(message);
                    }

                    @Override
                    public void onHalfClose() {
                      Metadata trailers = new Metadata();
                      trailers.put(NOTE, count + " messages");
                      call.close(Status.ABORTED, trailers);
                    }
                  };
                })
            .build();
    Server server =
        NettyServerBuilder.forAddress(new InetSocketAddress(Loopback.ADDRESS, 0), credentials)
            .addService(service)
            .build()
            .start();
    SERVERS.add(server);
    return server.getPort();
  }

  @AfterAll
  static void stop() throws Exception {
    SERVERS.forEach(Server::shutdownNow);
    http2Backend.disposeNow();
    backend.close();
    product.close();
  }

  private static ManagedChannel channel(String host) throws IOException {
    boolean secure = host.startsWith("secure");
    return Grpc.newChannelBuilderForAddress(
            "127.0.0.1",
            secure ? tlsPort : product.port(),
            secure
                ? TlsChannelCredentials.newBuilder().trustManager(root.toFile()).build()
                : InsecureChannelCredentials.create())
        .overrideAuthority(host)
        .build();
  }

  private static BlockingClientCall<String, String> chat(ManagedChannel channel) {
    return ClientCalls.blockingBidiStreamingCall(
        channel, CHAT, CallOptions.DEFAULT.withDeadlineAfter(30, TimeUnit.SECONDS));
  }

  @ParameterizedTest
  @ValueSource(strings = {"clear.test", "secure.test"})
  void grpcStreamsBothWaysAndKeepsItsStatusAndTrailers(String host) throws Exception {
    assertChatWorks(channel(host));
  }

  @Test
  void theFirewallLetsGrpcStreamButInspectsOtherBodies(@TempDir Path directory) throws Exception {
    Programs.requireModSecurity();
    try (Product guarded =
        new Product(
            directory,
            """
        applications:
          - {name: chat, url: "http://chat.test", upstream: "http://127.0.0.1:%d", unmatched: anyone, waf: {rules: crs}}
          - {name: web, url: "http://web.test", upstream: "http://127.0.0.1:%d", upstream-protocol: http2, unmatched: anyone, waf: {rules: crs}}
        users: []
        """
                .formatted(SERVERS.get(0).getPort(), http2Backend.port()))) {
      assertChatWorks(
          Grpc.newChannelBuilderForAddress(
                  "127.0.0.1", guarded.port(), InsecureChannelCredentials.create())
              .overrideAuthority("chat.test")
              .build());
      BiFunction<String, String, String> post =
          (type, body) ->
              reactor.netty.http.client.HttpClient.newConnection()
                  .protocol(HttpProtocol.H2C)
                  .host("127.0.0.1")
                  .port(guarded.port())
                  .headers(headers -> headers.set("Host", "web.test").set("Content-Type", type))
                  .post()
                  .uri("/")
                  .send((request, out) -> out.sendString(Flux.just(body)))
                  .responseSingle((head, text) -> text.asString())
                  .block();
      String attack = "{\"q\": \"<script>alert(1)</script>\"}";
      assertThat(post.apply("application/json", "{\"q\": 1}")).endsWith(" {\"q\": 1}");
      assertThat(post.apply("application/json", attack)).contains("waf_blocked");
      assertThat(post.apply("application/grpc", attack)).contains("waf_blocked");
    }
  }

  private static void assertChatWorks(ManagedChannel channel) throws Exception {
    try {
      BlockingClientCall<String, String> call = chat(channel);
      for (String message : List.of("one", "x".repeat(1 << 20))) {
        call.write(message);
        assertThat(message.equals(call.read())).isTrue();
      }
      call.halfClose();
      assertThatThrownBy(call::read)
          .isInstanceOfSatisfying(
              StatusException.class,
              end ->
                  assertThat(end.getStatus().getCode() + " " + end.getTrailers().get(NOTE))
                      .isEqualTo("ABORTED 2 messages"));

      BlockingClientCall<String, String> failing = chat(channel);
      failing.write("fail");
      assertThatThrownBy(failing::read).hasMessage("NOT_FOUND: no such thing");
    } finally {
      channel.shutdownNow();
    }
  }

  @Test
  void grpcWithoutSignInIsUnauthenticated() throws Exception {
    ManagedChannel channel = channel("closed.test");
    try {
      assertThatThrownBy(chat(channel)::read).hasMessageStartingWith("UNAUTHENTICATED");
    } finally {
      channel.shutdownNow();
    }
  }

  @Test
  void anHttp1ClientReachesAnHttp2Backend() throws Exception {
    assertThat(product.visitor().send("PUT", "http://shop.test/h2/a?b=[%27|", "body").body())
        .isEqualTo("HTTP/2.0 /h2/a?b=[%27| body");
    assertThat(product.visitor().get("http://shop.test/h2").head().toString())
        .doesNotContain("x-http2");
  }

  /** Sends one request as raw frames, unchecked, and returns the reply's body or "reset". */
  private static String rawRequest(String path, String... namesAndValues) throws IOException {
    ByteArrayOutputStream block = new ByteArrayOutputStream();
    List<String> fields =
        new ArrayList<>(
            List.of(":method", "GET", ":scheme", "http", ":authority", "shop.test", ":path", path));
    fields.addAll(List.of(namesAndValues));
    for (int i = 0; i < fields.size(); i++) {
      block.writeBytes(
          ((i % 2 == 0 ? "\0" : "") + (char) fields.get(i).length() + fields.get(i))
              .getBytes(ISO_8859_1));
    }
    try (Wire wire =
        new Wire(product.port()).send("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\4\0\0\0\0\0")) {
      wire.out()
          .write(
              ByteBuffer.allocate(9 + block.size())
                  .putInt(block.size() << 8 | 1)
                  .put((byte) 5)
                  .putInt(1)
                  .put(block.toByteArray())
                  .array());
      DataInputStream in = new DataInputStream(wire.in());
      while (true) {
        int lengthAndType = in.readInt();
        boolean ends = (in.readByte() & 1) == 1;
        String payload =
            new String(in.readNBytes(4 + (lengthAndType >>> 8)), ISO_8859_1).substring(4);
        int type = lengthAndType & 0xff;
        if (type == 0 || type == 3 || type == 7 || (type == 1 && ends)) {
          return type == 0 ? payload : "reset";
        }
      }
    }
  }

  @Test
  void anHttp2RequestReachesAnHttp1BackendCleanly() throws Exception {
    assertThat(
            rawRequest(
                "/a?b=[|",
                "cookie",
                "a=1",
                "cookie",
                "gatehouse_session=x",
                "cookie",
                "b=2",
                "eid_user",
                "forged"))
        .isEqualTo("ok");
    assertThat(backend.last().line()).isEqualTo("GET /a?b=[| HTTP/1.1");
    assertThat(backend.last().get("Cookie")).isEqualTo("a=1; b=2");
    assertThat(backend.last().toString()).doesNotContain("forged", "x-http2", "chunked");
  }

  @Test
  void nothingInAnHttp2HeadCanSplitAnHttp1Request() throws Exception {
    int before = backend.requests();
    assertThat(
            List.of(
                rawRequest("/a HTTP/1.1\r\neid_user: forged\r\nx:"),
                rawRequest("/a?b c"),
                rawRequest("/a", "x", "1\r\neid_user: forged"),
                rawRequest("/a", "x: 1\r\neid_user", "forged"),
                rawRequest("/a", "host", "other.test"),
                rawRequest("/a", "transfer-encoding", "chunked")))
        .doesNotContain("ok");
    assertThat(backend.requests()).isEqualTo(before);
  }
}
