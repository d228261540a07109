package dev.gatehouse.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.e2e.harness.EmpowerIdDouble;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Gatehouse in the place of EmpowerID's own proxy. */
class EmpowerIdIT {
  private static final String SHOP = "http://shop.test";
  private static final String OPEN = "http://open.test";
  private static final String PAGES =
      """
      [10, 1, "", "test", "", "g10", false], [11, 1, null, "/test/inner", null, "g11", "false"],
      [12, 1, "shop.test/report.aspx", "", "delete|purge", "g12", false], [13, 1, "", "/live", "", "g13", "true"],
      [14, 1, "", "/both", "", "g14", false], [15, 1, "", "/BOTH", "", "g15", true], [16, 1, "", "/{x}*", "", "g16", false],
      [20, 2, "", "/private/", "", "g20", false]""";
  private static final String RIGHTS =
      "[10, 7], [11, \"8\"], [12, 7], [14, 7], [14, 8], [20, 7], [10, \"p-9\"]";

  @TempDir Path directory;
  private Backend backend;
  private EmpowerIdDouble server;
  private Map<String, String> variables;

  @BeforeEach
  void start() throws Exception {
    backend = new Backend();
    server = new EmpowerIdDouble(directory);
    server.rows("GetPages", PAGES);
    server.rows("GetRBACRights", RIGHTS);
    variables = server.environment();
    variables.put("GATEHOUSE_UPSTREAM", backend.url());
  }

  @AfterEach
  void stop() throws IOException {
    backend.close();
    server.close();
  }

  private static void awaitReady(Product product) {
    await()
        .atMost(Duration.ofSeconds(60))
        .until(() -> product.management("/readyz").status() == 200);
  }

  private Visitor signedIn(Product product, String login, Object id) throws IOException {
    Visitor visitor = product.visitor();
    assertThat(server.signIn(visitor, SHOP + "/a?b", login, id).header("Location"))
        .endsWith("/a?b");
    return visitor;
  }

  private static List<String> allowed(Visitor visitor, List<String> paths) throws IOException {
    List<String> allowed = new ArrayList<>();
    for (String path : paths) {
      int status = visitor.get(SHOP + path).status();
      assertThat(status).as(path).isIn(200, 403);
      if (status == 200) {
        allowed.add(path);
      }
    }
    return allowed;
  }

  @Test
  void theVendorsVariablesAloneDriveTheWholeFlow() throws Exception {
    server.reply("GetRBACRights", "{\"Error\": \"Timeout expired\"}");
    try (Product product = new Product(directory, variables)) {
      product.child().awaitOutput("ReverseProxy_GetRBACRights: it reports an error");
      assertThat(product.management("/readyz").status()).isEqualTo(503);
      assertThat(product.visitor().get(OPEN + "/").refusal()).isEqualTo("503 not_ready");
      server.rows("GetRBACRights", RIGHTS);
      awaitReady(product);

      assertThat(
              product
                  .visitor()
                  .get(OPEN + "/", "EID-USER: admin", "X-Empowerid-Username: admin")
                  .body())
          .isEqualTo("ok");
      assertThat(backend.last().toString()).doesNotContain("admin");
      assertThat(product.visitor().get(OPEN + "/private/x").status()).isEqualTo(401);
      assertThat(product.visitor().get(SHOP + "/").status()).isEqualTo(401);
      assertThat(product.visitor().get("http://no.scheme/").refusal())
          .isEqualTo("404 unknown_host");

      List<String> paths =
          List.of(
              "/",
              "/testing",
              "/TEST;x/y",
              "/test/inner2",
              "/test/inner/purge",
              "/report.aspx",
              "/report.aspx/x",
              "/a/delete",
              "/live/1",
              "/both",
              "/%7Bx%7D*y");
      Visitor alice = signedIn(product, "alice", 7);
      assertThat(allowed(alice, paths))
          .containsExactly(
              "/",
              "/testing",
              "/TEST;x/y",
              "/report.aspx",
              "/report.aspx/x",
              "/a/delete",
              "/live/1",
              "/both");
      assertThat(Stream.of("EID-USER", "X-Empowerid-Username", "eid_user").map(backend.last()::get))
          .containsExactly("alice", "alice", null);
      server.revokeTokens();
      assertThat(allowed(signedIn(product, "b\"ob", "8"), paths))
          .containsExactly("/", "/test/inner2", "/report.aspx/x");
      assertThat(allowed(alice, List.of("/live/2"))).isNotEmpty();
      assertThat(server.liveChecks())
          .containsExactly("alice g13", "alice g15", "b\"ob g13", "b\"ob g15");
      Visitor ghost = signedIn(product, "ghost", "p-9");
      assertThat(ghost.get(SHOP + "/test").status()).isEqualTo(200);
      assertThat(ghost.get(SHOP + "/live").refusal()).isEqualTo("503 decision_point_unavailable");

      assertThat(alice.get(SHOP + "/logout", Visitor.NAVIGATE).header("Location"))
          .contains("/logout?");
      assertThat(alice.get(SHOP + "/").status()).isEqualTo(401);
      assertThat(product.child().output())
          .doesNotContain("s3cret", EmpowerIdDouble.API_KEY, "own-token", "key-pass", "eyJ");
    }
  }

  @Test
  void theServersCertificateIsVerified() throws Exception {
    variables.remove("GATEHOUSE_CA_FILE");
    try (Product product = new Product(directory, variables)) {
      product.child().awaitOutput("the token endpoint: its certificate is not accepted");
      assertThat(product.management("/readyz").status()).isEqualTo(503);
    }
  }

  @Test
  void pullsSwapWholeAndTheLastGoodOneLastsOnlySoLong() throws Exception {
    server.expectBase64();
    String yaml =
        """
        cache: {rbac: 1s}
        sign-in: {discovery: "${DISCOVERY}", client-id: gatehouse, client-secret: "${CLIENT_SECRET}", ca: ca.pem, userinfo: false, claims: {login: attrib.username}}
        applications: [{name: own, url: "http://own.test", upstream: "${GATEHOUSE_UPSTREAM}", unmatched: anyone}]
        decision-points:
          corporate:
            ca: ca.pem
            empowerid:
              {token-endpoint: "${TOKEN_ENDPOINT}", results-endpoint: "${GET_RESULTS_ENDPOINT}", access-endpoint: "${HASACCESSTOPAGE_ENDPOINT}",
               api-key: "${EMPOWERID_API_KEY}", service-providers: [%s, %s], upstream: "${GATEHOUSE_UPSTREAM}", max-age: 1h,
               jwt-bearer: {key: proxy.pfx, password: key-pass, thumbprint: "${CERTIFICATE_THUMBPRINT}", base64: true}}
        """
            .formatted(EmpowerIdDouble.SHOP_GUID, EmpowerIdDouble.OPEN_GUID);
    try (Product product =
        new Product(
            directory,
            Files.writeString(directory.resolve("gatehouse.yaml"), Product.complete(yaml)),
            variables)) {
      awaitReady(product);
      Visitor alice = signedIn(product, "alice", 7);
      server.rows("GetRBACRights", "[11, 7]");
      await().until(() -> alice.get(SHOP + "/test/inner").status() == 200);
      assertThat(alice.get(SHOP + "/test").refusal()).isEqualTo("403 no_grant");

      server.rows("GetPages", PAGES + ", [21, 2, \"\", \"\", \"(unclosed\", \"g21\", false]");
      await()
          .until(
              () -> product.visitor().get(OPEN + "/").refusal().equals("503 application_closed"));
      product.child().awaitOutput("http://open.test is closed: page 21 has a bad pattern");
      assertThat(product.metric("gatehouse_decision_point_closed_applications")).isOne();

      server.reply("GetPages", "{\"Error\": \"Not found\"}");
      await()
          .until(
              () ->
                  product.metric(
                          "gatehouse_decision_point_pulls_total{point=\"corporate\",result=\"failed\"")
                      > 0);
      product.reload(yaml.replace("max-age: 1h", "max-age: 1h, pull-timeout: 30s"));
      assertThat(allowed(alice, List.of("/test", "/test/inner"))).containsExactly("/test/inner");
      product.reload(yaml.replace("max-age: 1h", "max-age: 3s"));
      await().until(() -> alice.get(SHOP + "/test/inner").refusal().equals("503 rules_expired"));
      assertThat(alice.get("http://own.test/").status()).isEqualTo(200);

      server.rows("GetPages", PAGES);
      await()
          .until(
              () ->
                  alice.get(SHOP + "/test/inner").status() == 200
                      && alice.get(OPEN + "/").status() == 200);
    }
  }

  @Test
  void aMillionRightsStreamIntoASmallHeapWhileRequestsGoOn() throws Exception {
    variables.put("GATEHOUSE_CACHE_RBAC", "1s");
    try (Product product = new Product(directory, variables, "-Xmx96m")) {
      awaitReady(product);
      Visitor last = signedIn(product, "zed", 1_000_999_999);
      CountDownLatch halfway = new CountDownLatch(1);
      CountDownLatch goOn = new CountDownLatch(1);
      server.on(
          "GetRBACRights",
          (request, wire) -> {
            wire.send(
                "HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n{\"Errors\": null, \"Results\": [");
            for (int block = 0; block < 1000; block++) {
              // The padding makes the reply larger than the heap.
              wire.send(
                  IntStream.range(block * 1000, block * 1000 + 1000)
                      .mapToObj(
                          i ->
                              "["
                                  + (10 + i % 2)
                                  + ", "
                                  + (1_000_000_000 + i)
                                  + "],"
                                  + " ".repeat(100))
                      .collect(Collectors.joining()));
              if (block == 500) {
                halfway.countDown();
                goOn.await();
              }
            }
            wire.send("[10, 7]]}");
            wire.close();
          });
      assertThat(halfway.await(1, TimeUnit.MINUTES)).isTrue();
      assertThat(allowed(last, List.of("/", "/test/inner"))).containsExactly("/");
      goOn.countDown();
      await()
          .atMost(Duration.ofMinutes(1))
          .until(
              () ->
                  product.metric(
                              "gatehouse_decision_point_pulls_total{point=\"empowerid\",result=\"failed\"")
                          > 0
                      || last.get(SHOP + "/test/inner").status() == 200);
      assertThat(allowed(last, List.of("/test", "/test/inner"))).containsExactly("/test/inner");
      double pulls =
          product.metric(
              "gatehouse_decision_point_pulls_total{point=\"empowerid\",result=\"succeeded\"");
      await("a second million beside the first")
          .atMost(Duration.ofMinutes(1))
          .until(
              () ->
                  product.metric(
                          "gatehouse_decision_point_pulls_total{point=\"empowerid\",result=\"succeeded\"")
                      > pulls);
    }
  }
}
