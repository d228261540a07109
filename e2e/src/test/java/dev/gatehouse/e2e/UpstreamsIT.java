package dev.gatehouse.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.net.InetAddresses;
import dev.gatehouse.e2e.harness.Authority;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Visitor;
import dev.gatehouse.gateway.testing.Wire;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import javax.net.ssl.SSLServerSocket;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Backends that fail, move and ask for certificates. */
class UpstreamsIT {
  private static final String SHOP = "http://shop.test";
  private static final Map<String, Backend> BACKENDS = new HashMap<>();
  private static Path hosts;
  private static int latePort;
  private static Product product;
  private final Visitor visitor = product.visitor();

  @BeforeAll
  static void start(@TempDir Path directory) throws Exception {
    Authority authority = new Authority();
    authority.writeRoot(directory.resolve("ca.pem"));
    authority.issue("gatehouse.test", "EC").writePkcs12(directory.resolve("client.p12"));
    for (String name : List.of("a", "b", "stale", "rude", "pool", "named", "picky")) {
      BACKENDS.put(name, new Backend());
    }
    SSLServerSocket tls =
        (SSLServerSocket)
            authority
                .context(authority.issue("inner.test", "EC"))
                .getServerSocketFactory()
                .createServerSocket(0, 50, Loopback.ADDRESS);
    tls.setNeedClientAuth(true);
    BACKENDS.put("tls", new Backend(tls));
    latePort = Loopback.freePort();
    hosts =
        Files.writeString(
            directory.resolve("hosts"), "127.0.0.1 inner.test moving.test localhost\n");
    String yaml =
        """
        applications:
          - name: shop
            url: http://shop.test
            upstream: ["http://127.0.0.1:@a", "http://127.0.0.1:@dead", "http://127.0.0.1:@b"]
            unmatched: anyone
            routes:
              - {path: /late, upstream: "http://127.0.0.1:@late"}
              - {path: /stale, upstream: "http://127.0.0.1:@stale"}
              - {path: /rude, upstream: "http://127.0.0.1:@rude"}
              - {path: /picky, upstream: "http://127.0.0.1:@picky"}
              - {path: /idle, upstream: "http://127.0.0.1:@pool", upstream-pool: {idle: 200ms}}
              - {path: /named, upstream: "http://moving.test:@named", upstream-pool: {lifetime: 300ms}}
              - {path: /loop, upstream: "http://127.0.0.1:${PORT}"}
              - {path: /unnamed, upstream: "http://unknown.test"}
              - {path: /tls, upstream: "https://inner.test:@tls", upstream-tls: {ca: ca.pem, pkcs12: client.p12, password: key-pass}}
              - {path: /untrusted, upstream: "https://inner.test:@tls", upstream-tls: {pkcs12: client.p12, password: key-pass}}
              - {path: /misnamed, upstream: "https://moving.test:@tls", upstream-tls: {ca: ca.pem, pkcs12: client.p12, password: key-pass}}
              - {path: /nameless, upstream: "https://inner.test:@tls", upstream-tls: {ca: ca.pem}}
        users: []
        """
            .replace("@dead", "" + Loopback.freePort())
            .replace("@late", "" + latePort);
    product =
        new Product(
            directory,
            Pattern.compile("@(\\w+)")
                .matcher(yaml)
                .replaceAll(name -> "" + BACKENDS.get(name.group(1)).port()),
            "-Djdk.net.hosts.file=" + hosts,
            "-Dsun.net.inetaddr.ttl=0");
  }

  @AfterAll
  static void stop() throws Exception {
    for (Backend backend : BACKENDS.values()) {
      backend.close();
    }
    product.close();
  }

  @Test
  void aListIsBalancedAndADeadMemberCostsNoRequest() throws Exception {
    for (int i = 0; i < 60; i++) {
      assertThat(visitor.send("POST", SHOP + "/", "order " + i).body()).isEqualTo("ok");
    }
    assertThat(BACKENDS.get("a").requests() + BACKENDS.get("b").requests()).isEqualTo(60);
    assertThat(BACKENDS.get("a").requests()).isBetween(20, 40);
    assertThat(
            product.metric(
                "gatehouse_upstream_requests_total{application=\"shop\",outcome=\"failed\""))
        .isGreaterThanOrEqualTo(10);
  }

  @Test
  void theBreakerOpensAndClosesAgainByItself() throws Exception {
    String open =
        "gatehouse_upstream_breaker_open{application=\"shop\",upstream=\"http://127.0.0.1:"
            + latePort;
    for (int i = 0; i < 10; i++) {
      assertThat(visitor.get(SHOP + "/late").refusal()).isEqualTo("502 upstream_failed");
    }
    assertThat(visitor.get(SHOP + "/late").refusal()).isEqualTo("503 upstream_unavailable");
    assertThat(product.metric(open)).isOne();
    try (Backend late = new Backend(new ServerSocket(latePort, 50, Loopback.ADDRESS))) {
      // The first trials are uploads that never end, and must not keep the others out.
      List<Wire> uploads = new ArrayList<>();
      await()
          .atMost(Duration.ofSeconds(30))
          .until(
              () -> {
                uploads.add(
                    new Wire(product.port())
                        .send(
                            "POST /late HTTP/1.1\r\nHost: shop.test\r\nContent-Length: 9\r\n\r\nhalf"));
                return late.requests() >= 3;
              });
      assertThat(visitor.get(SHOP + "/late").status()).isEqualTo(200);
      for (Wire upload : uploads) {
        upload.close();
      }
      assertThat(product.metric(open)).isZero();
    }
  }

  @Test
  void neitherErrorStatusesNorClientsThatLeaveNorOneBrokenPageOpenTheBreaker() throws Exception {
    Backend picky = BACKENDS.get("picky");
    picky.answer("/picky/error", 500, "theirs");
    for (int i = 1; i <= 25; i++) {
      int arrived = i;
      try (Wire wire = new Wire(product.port())) {
        wire.send("POST /picky HTTP/1.1\r\nHost: shop.test\r\nContent-Length: 9\r\n\r\nhalf");
        await().pollInterval(Duration.ofMillis(5)).until(() -> picky.requests() == arrived);
      }
    }
    picky.on("/picky/broken", (request, wire) -> wire.close());
    for (int i = 0; i < 25; i++) {
      assertThat(visitor.get(SHOP + "/picky/broken").status()).isEqualTo(502);
    }
    for (int i = 0; i < 25; i++) {
      assertThat(visitor.get(SHOP + "/picky/error").body()).isEqualTo("theirs");
    }
  }

  @ParameterizedTest
  @CsvSource({"GET, , 200, 2", "DELETE, , 200, 2", "POST, , 502, 1", "PUT, body, 502, 1"})
  void onlyAHarmlessRequestIsRepeatedAfterAStaleConnection(
      String method, String body, int status, int deliveries) throws Exception {
    Backend stale = BACKENDS.get("stale");
    // After one answer, it closes the connection just as the next request arrives.
    stale.on(
        "/stale/prime",
        (request, wire) -> {
          wire.send(Backend.response(200, "")).head();
          wire.close();
        });
    visitor.get(SHOP + "/stale/prime");
    int before = stale.requests();
    assertThat(visitor.send(method, SHOP + "/stale", body).status()).isEqualTo(status);
    assertThat(stale.requests() - before + 1).isEqualTo(deliveries);
  }

  @Test
  void nonsenseFromABackendIsABadGatewayAndIsNotRepeated() throws Exception {
    Backend rude = BACKENDS.get("rude");
    for (String nonsense :
        List.of(
            "",
            "garbage\r\n\r\n",
            "HTTP/1.1 200 OK\r\nContent-Length: x\r\n\r\n",
            "HTTP/1.1 200 OK\r\nTransfer-Encoding: gzip, chunked\r\n\r\n0\r\n\r\n",
            "HTTP/1.1 200 OK\r\nX: " + "x".repeat(200_000))) {
      rude.on("/rude", (request, wire) -> wire.send(nonsense).close());
      int before = rude.requests();
      assertThat(visitor.get(SHOP + "/rude").refusal()).isEqualTo("502 upstream_failed");
      assertThat(rude.requests()).isEqualTo(before + 1);
    }
  }

  @Test
  void anUpstreamThatIsGatehouseItselfIsNoEndlessLoop() throws Exception {
    assertThat(visitor.get(SHOP + "/loop").refusal()).isEqualTo("508 proxy_loop");
  }

  @Test
  void anIdleConnectionIsClosed() throws Exception {
    assertThat(visitor.get(SHOP + "/idle").status()).isEqualTo(200);
    await().until(() -> BACKENDS.get("pool").openConnections() == 0);
  }

  @Test
  void aBusyConnectionIsRetiredAndTheNameIsLookedUpAgain() throws Exception {
    assertThat(visitor.get(SHOP + "/named").body()).isEqualTo("ok");
    assertThat(visitor.get(SHOP + "/unnamed").refusal()).isEqualTo("502 upstream_failed");
    try (ServerSocket elsewhere = new ServerSocket()) {
      try {
        elsewhere.bind(
            new InetSocketAddress(
                InetAddresses.forString("127.0.0.2"), BACKENDS.get("named").port()));
      } catch (BindException e) {
        Assumptions.abort("this system has only one loopback address");
      }
      try (Backend moved = new Backend(elsewhere)) {
        Files.writeString(hosts, "127.0.0.1 inner.test localhost\n127.0.0.2 moving.test\n");
        await().until(() -> visitor.get(SHOP + "/named").status() == 200 && moved.requests() > 0);
      } finally {
        Files.writeString(hosts, "127.0.0.1 inner.test moving.test localhost\n");
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"/tls, 200", "/untrusted, 502", "/misnamed, 502", "/nameless, 502"})
  void anHttpsBackendIsVerifiedAndGetsOurCertificate(String path, int status) throws Exception {
    int before = BACKENDS.get("tls").requests();
    assertThat(visitor.get(SHOP + path).status()).isEqualTo(status);
    assertThat(BACKENDS.get("tls").requests() - before).isEqualTo(status == 200 ? 1 : 0);
  }
}
