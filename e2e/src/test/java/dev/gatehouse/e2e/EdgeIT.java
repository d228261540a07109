package dev.gatehouse.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.common.util.concurrent.RateLimiter;
import dev.gatehouse.e2e.harness.Authority;
import dev.gatehouse.e2e.harness.Bulk;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import dev.gatehouse.gateway.testing.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** TLS, limits and framing. */
class EdgeIT {
  private static final String GET = "GET / HTTP/1.1\r\nHost: plain.test\r\n";
  private static Path directory;
  private static Authority authority;
  private static Backend backend;
  private static Product product;
  private static int tlsPort;

  @BeforeAll
  static void start(@TempDir Path temporary) throws Exception {
    directory = temporary;
    authority = new Authority();
    authority.issue("shop.test", "EC").writePem(directory, "shop", "pkcs8");
    authority.issue("*.hr.test", "RSA").writePem(directory, "hr", "openssl");
    authority.issue("renewed.test", "Ed25519").writePem(directory, "renewed", "plain");
    authority.issue("pay.hr.test", "RSA").writePkcs12(directory.resolve("pay.pfx"));
    backend = new Backend();
    tlsPort = Loopback.freePort();
    product =
        new Product(
            directory,
            """
          limits: {header-time: 1500ms, idle-time: 2500ms, connections: 40}
          tls:
            listen: 127.0.0.1:%d
            certificates:
              - {certificate: shop.pem, key: shop.key, password: key-pass}
              - {certificate: hr.pem, key: hr.key, password: key-pass}
              - {pkcs12: pay.pfx, password: key-pass}
              - {certificate: renewed.pem, key: renewed.key}
        applications:
          - {name: shop, url: "https://shop.test", upstream: "%2$s", unmatched: anyone}
          - {name: plain, url: "http://plain.test", upstream: "%2$s", unmatched: anyone}
        users: []
        """
                .formatted(tlsPort, backend.url()));
  }

  @AfterAll
  static void stop() throws Exception {
    backend.close();
    product.close();
  }

  private static SSLSocket connect(String serverName) throws Exception {
    SSLSocket socket =
        (SSLSocket)
            authority.context(null).getSocketFactory().createSocket(Loopback.ADDRESS, tlsPort);
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setServerNames(
        serverName == null ? List.of() : List.of(new SNIHostName(serverName)));
    socket.setSSLParameters(parameters);
    return socket;
  }

  private static X509Certificate certificate(String serverName) throws Exception {
    try (SSLSocket socket = connect(serverName)) {
      return (X509Certificate) socket.getSession().getPeerCertificates()[0];
    }
  }

  @ParameterizedTest
  @CsvSource({
    "SHOP.test, shop.test",
    "a.hr.test, *.hr.test",
    "pay.hr.test, pay.hr.test",
    "unknown.test, shop.test",
    ", shop.test"
  })
  void theServerNamePicksTheCertificate(String asked, String shown) throws Exception {
    assertThat(certificate(asked).getSubjectX500Principal().getName()).isEqualTo("CN=" + shown);
  }

  @Test
  void plainRequestsForAnHttpsApplicationAreRedirected() throws Exception {
    Reply redirect = product.visitor().get("http://shop.test/a?b=|", "X-Forwarded-Proto: https");
    assertThat(redirect.status() + redirect.header("Location"))
        .isEqualTo("308https://shop.test/a?b=|");
    try (Wire wire = new Wire(connect("shop.test"))) {
      assertThat(wire.send("GET / HTTP/1.1\r\nHost: shop.test\r\n\r\n").reply(false).body())
          .isEqualTo("ok");
      assertThat(backend.last().get("X-Forwarded-Proto")).isEqualTo("https");
      assertThat(wire.send(GET + "X: " + "x".repeat(70_000) + "\r\n\r\n").reply(false).refusal())
          .isEqualTo("431 headers_too_large");
    }
  }

  @Test
  void aPlainRequestToTheTlsPortIsNotQuotedInTheLog() throws Exception {
    try (Wire wire = new Wire(tlsPort)) {
      assertThat(wire.send(GET + "Cookie: secret\r\n\r\n").rest()).isEmpty();
    }
    product.reload(Files.readString(product.file()).replaceFirst("(?s).*?\\$\\{PORT}\n", ""));
    assertThat(product.child().awaitOutput("reloaded the").output())
        .doesNotContain(HexFormat.of().formatHex("secret".getBytes(UTF_8)), "Exception");
  }

  @Test
  void aRenewedCertificateIsServedOnceItsKeyHasArrivedToo() throws Exception {
    X509Certificate old = certificate("renewed.test");
    Authority.Issued renewed = authority.issue("renewed.test", "EC");
    renewed.writePem(directory, "next", "plain");
    Files.move(
        directory.resolve("next.pem"),
        directory.resolve("renewed.pem"),
        StandardCopyOption.ATOMIC_MOVE);
    product.child().awaitOutput("does not belong");
    assertThat(certificate("renewed.test")).isEqualTo(old);
    Files.move(
        directory.resolve("next.key"),
        directory.resolve("renewed.key"),
        StandardCopyOption.ATOMIC_MOVE);
    await().until(() -> certificate("renewed.test").equals(renewed.certificate()));
  }

  @Test
  void whatIsJustUnderTheLimitsPassesAndWhatIsOverIsRefused() throws Exception {
    Visitor visitor = product.visitor();
    assertThat(
            visitor
                .get("http://plain.test/" + "a".repeat(16_300), "X: " + "x".repeat(65_000))
                .status())
        .isEqualTo(200);
    assertThat(visitor.get("http://plain.test/" + "a".repeat(16_400)).refusal())
        .isEqualTo("414 request_line_too_long");
    assertThat(visitor.get("http://plain.test/", "X: " + "x".repeat(2_000_000)).refusal())
        .isEqualTo("431 headers_too_large");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Content-Length: 5\r\nTransfer-Encoding: chunked",
        "Transfer-Encoding: chunked\r\nContent-Length: 5",
        "Content-Length: 5\r\nContent-Length: 6",
        "Content-Length: 5\r\nContent-Length: 5",
        "Content-Length: 5, 5",
        "Content-Length: +5",
        "Content-Length : 5",
        "Transfer-Encoding : chunked",
        "Transfer-Encoding: gzip, chunked",
        "Transfer-Encoding: identity",
        "Transfer-Encoding: chunked\r\nTransfer-Encoding: chunked",
        "Host: shop.test\r\nContent-Length: 5\r\nConnection: close"
      })
  void ambiguousFramingIsRefusedAndNothingAfterItIsRead(String headers) throws Exception {
    int before = backend.requests();
    try (Wire wire = new Wire(product.port())) {
      Reply reply =
          wire.send(
                  "POST / HTTP/1.1\r\nHost: plain.test\r\n"
                      + headers
                      + "\r\n\r\n0\r\n\r\n"
                      + GET
                      + "\r\n")
              .reply(false);
      assertThat(reply.refusal()).matches("400 (ambiguous_framing|bad_request)");
      assertThat(wire.rest()).isEmpty();
    }
    assertThat(backend.requests()).isEqualTo(before);
  }

  @Test
  void aHeadThatTricklesInIsCutOff() throws Exception {
    try (Wire wire = new Wire(product.port())) {
      assertThat(wire.send(GET + "\r\n").reply(false).status()).isEqualTo(200);
      wire.send(GET);
      await()
          .ignoreExceptions()
          .until(() -> wire.in().available() > 0 || wire.send("X: y\r\n") == null);
      assertThat(wire.head().second()).isEqualTo("408");
    }
  }

  @Test
  void idleConnectionsAreClosedButAQuietStreamIsNot() throws Exception {
    CountDownLatch idleOnesClosed = new CountDownLatch(1);
    backend.on(
        "/quiet",
        (request, wire) -> {
          wire.send("HTTP/1.1 200 OK\r\nContent-Length: 20000\r\n\r\n");
          idleOnesClosed.await();
          wire.send("x".repeat(20_000));
        });
    try (Wire stream = new Wire(product.port()).send(GET.replace("/ ", "/quiet ") + "\r\n");
        Wire silent = new Wire(product.port());
        Wire silentTls = new Wire(tlsPort);
        Wire used = new Wire(product.port()).send(GET + "\r\n")) {
      assertThat(used.reply(false).status()).isEqualTo(200);
      assertThat(silent.rest() + silentTls.rest() + used.rest()).isEmpty();
      idleOnesClosed.countDown();
      assertThat(stream.reply(false).bytes()).hasSize(20_000);
    }
  }

  @Test
  void aClientThatStopsReadingIsCutOff() throws Exception {
    CompletableFuture<Long> outcome = new CompletableFuture<>();
    backend.on(
        "/endless",
        (request, wire) ->
            outcome.complete(
                Bulk.write(wire.send("HTTP/1.1 200 OK\r\n\r\n"), 1L << 30, new AtomicLong())));
    try (Wire wire = new Wire(product.port())) {
      wire.send(GET.replace("/ ", "/endless ") + "\r\n");
      assertThat(outcome.get(30, TimeUnit.SECONDS)).isEqualTo(-1);
    }
  }

  @Test
  void anHttp2ClientThatGivesNoWindowIsCutOff() throws Exception {
    backend.answer("/window", 200, "x".repeat(30_000));
    String stalled = "gatehouse_refusals_total{application=\"plain\",reason=\"client_stalled\"";
    double before = product.metric(stalled);
    String settingsWithNoWindow = "\0\0\6\4\0\0\0\0\0\0\4\0\0\0\0";
    String get = "\0\0\27\1\5\0\0\0\1\202\206\4\7/window\1\12plain.test";
    try (Wire wire = new Wire(product.port())) {
      wire.send("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + settingsWithNoWindow + get);
      await().until(() -> product.metric(stalled) > before);
    }
  }

  @Test
  void theRestOfARefusedBodyGetsNoSecondReply() throws Exception {
    try (Wire wire =
        new Wire(product.port())
            .send("POST / HTTP/1.1\r\nHost: nowhere.test\r\nContent-Length: 99\r\n\r\n")) {
      assertThat(wire.reply(false).status()).isEqualTo(404);
      product.management("/healthz");
      assertThat(wire.send("late").rest()).isEmpty();
    }
  }

  @Test
  void connectionsOverTheLimitAreClosedAtOnce() throws Exception {
    CountDownLatch done = new CountDownLatch(1);
    backend.on("/held", (request, wire) -> done.await());
    await().until(() -> product.metric("gatehouse_connections") == 0);
    List<Wire> held = new ArrayList<>();
    try {
      for (int i = 0; i < 40; i++) {
        held.add(new Wire(product.port()).send(GET.replace("/ ", "/held ") + "\r\n"));
      }
      await().until(() -> product.metric("gatehouse_connections") == 40);
      assertThatThrownBy(() -> Wire.exchange(product.port(), GET + "\r\n"))
          .isInstanceOf(IOException.class);
      assertThat(
              product.metric(
                  "gatehouse_refusals_total{application=\"\",reason=\"too_many_connections\""))
          .isOne();
    } finally {
      for (Wire wire : held) {
        wire.close();
      }
      await().until(() -> product.metric("gatehouse_connections") == 0);
      done.countDown();
    }
  }

  @Test
  void aClientThatReadsSlowlyIsNotCutOff() throws Exception {
    CompletableFuture<Long> outcome = new CompletableFuture<>();
    backend.on(
        "/long",
        (request, wire) ->
            outcome.complete(
                Bulk.write(wire.send("HTTP/1.1 200 OK\r\n\r\n"), 1L << 30, new AtomicLong())));
    try (Wire wire = new Wire(product.port())) {
      wire.send(GET.replace("/ ", "/long ") + "\r\n");
      RateLimiter bytesPerSecond = RateLimiter.create(256 << 10);
      for (int piece = 0; piece < 96; piece++) {
        bytesPerSecond.acquire(16 << 10);
        wire.in().skipNBytes(16 << 10);
      }
      assertThat(outcome).isNotDone();
    }
  }
}
