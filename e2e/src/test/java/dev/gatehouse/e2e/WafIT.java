package dev.gatehouse.e2e;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.base.Splitter;
import com.google.common.collect.ObjectArrays;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Programs;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import dev.gatehouse.gateway.testing.Wire;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The real libmodsecurity with the Core Rule Set, as {@code rules: crs} sets it up. */
class WafIT {
  private static final String SHOP = "http://shop.test";
  private static final String INJECTION = "1' OR '1'='1' UNION SELECT password FROM users--";
  private static final String SCRIPT = "<script>alert(document.cookie)</script>";
  private static final String FORM = "application/x-www-form-urlencoded";
  private static final String MULTIPART = "multipart/form-data; boundary=part";
  private static final String LEAK =
      "You have an error in your SQL syntax; check the manual that corresponds to your MySQL server version";

  private static Backend backend;
  private static Product product;

  private final Visitor visitor = product.visitor("User-Agent: test", "Accept: */*");

  @BeforeAll
  static void start(@TempDir Path directory) throws Exception {
    Programs.requireModSecurity();
    backend = new Backend();
    product =
        new Product(
            directory,
            """
        applications:
          - name: shop
            url: http://shop.test
            upstream: &up %s
            unmatched: anyone
            allow-encoded-slash: true
            subcomponents: [{name: private, prefix: /private, allow: signed-in}]
            waf:
              rules: crs
              exclusions:
                - {prefix: /editor, tags: attack-xss, fields: ["ARGS:html", "ARGS:json.html"]}
                - {prefix: /sql, tags: [attack-sqli]}
                - {rules: [913100]}
                - {fields: "ARGS:user[password]"}
          - {name: watched, url: "http://watched.test", upstream: *up, unmatched: anyone, waf: {rules: crs, mode: detect, body-limit: 4KiB}}
          - {name: small, url: "http://small.test", upstream: *up, unmatched: anyone, waf: {rules: crs, body-limit: 8KiB, text-limit: 4KiB}}
          - {name: lax, url: "http://lax.test", upstream: *up, unmatched: anyone, waf: {rules: crs, body-limit: 4KiB, over-limit: pass}}
        users: [{login: alice, password: "${HASH}"}]
        """
                .formatted(backend.url()));
  }

  @AfterAll
  static void stop() throws Exception {
    if (product != null) {
      backend.close();
      product.close();
      assertThat(product.child().output()).doesNotContain("UNION", "alert(");
    }
  }

  private static String encoded(String text) {
    return URLEncoder.encode(text, UTF_8);
  }

  private static String multipart(String field, String file) {
    return "--part\r\nContent-Disposition: form-data; name=\"title\"\r\n\r\n"
        + field
        + "\r\n--part\r\nContent-Disposition: form-data; name=\"file\"; filename=\"photo.jpg\"\r\nContent-Type: image/jpeg\r\n\r\n"
        + file
        + "\r\n--part--\r\n";
  }

  private static String noise(int size) {
    byte[] bytes = new byte[size];
    new Random(1).nextBytes(bytes);
    return new String(bytes, ISO_8859_1);
  }

  private Reply post(String url, String type, String body, String... headers) throws IOException {
    return visitor.send("POST", url, body, ObjectArrays.concat("Content-Type: " + type, headers));
  }

  private static Reply chunked(String host, String type, String body) throws IOException {
    String chunks =
        Splitter.fixedLength(1000)
            .splitToStream(body)
            .map(piece -> Integer.toHexString(piece.length()) + "\r\n" + piece + "\r\n")
            .collect(Collectors.joining());
    return Wire.exchange(
        product.port(),
        "POST / HTTP/1.1\r\nHost: "
            + host
            + "\r\nUser-Agent: test\r\nContent-Type: "
            + type
            + "\r\nTransfer-Encoding: chunked\r\n\r\n"
            + chunks
            + "0\r\n\r\n");
  }

  private static void assertStopped(String refusal, Callable<Reply> call) throws Exception {
    int before = backend.requests();
    assertThat(call.call().refusal()).isEqualTo(refusal);
    assertThat(backend.requests()).isEqualTo(before);
  }

  private static void assertBlocked(Callable<Reply> call) throws Exception {
    assertStopped("403 waf_blocked", call);
  }

  private static JsonNode finding(String requestId) {
    return await()
        .pollInterval(Duration.ofMillis(20))
        .until(
            () ->
                product
                    .child()
                    .output()
                    .lines()
                    .filter(line -> line.contains("\"event\":\"waf\"") && line.contains(requestId))
                    .findFirst(),
            Optional::isPresent)
        .map(JsonMapper.shared()::readTree)
        .orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(strings = {INJECTION, SCRIPT, "../../../../etc/passwd", "; cat /etc/shadow"})
  void textbookAttacksAreBlockedWhereverTheyAre(String attack) throws Exception {
    assertBlocked(() -> visitor.get(SHOP + "/?q=" + encoded(attack)));
    assertBlocked(() -> post(SHOP + "/", FORM, "q=" + encoded(attack)));
    assertBlocked(
        () -> chunked("shop.test", FORM, "pad=" + "a".repeat(5000) + "&q=" + encoded(attack)));
    assertBlocked(() -> post(SHOP + "/", MULTIPART, multipart(attack, "x")));
    assertBlocked(() -> post(SHOP + "/", "text/plain", "q=" + encoded(attack)));
    assertBlocked(() -> post(SHOP + "/", "application/xml", "<a><![CDATA[" + attack + "]]></a>"));
    for (String type :
        List.of(
            "application/json",
            "Application/JSON; charset=utf-8",
            "application/merge-patch+json",
            "application/octet-stream")) {
      assertBlocked(() -> post(SHOP + "/", type, "{\"a\": [{\"q\": \"" + attack + "\"}]}"));
    }
  }

  static Stream<Arguments> ordinaryRequests() {
    return Stream.of(
        Arguments.of(
            "POST", FORM, "name=Se%C3%A1n+O%27Brien&note=Please+leave+it+at+the+door.&count=2"),
        Arguments.of(
            "PUT",
            "application/json",
            "{\"name\": \"O'Brien\", \"tags\": [\"a\", \"b\"], \"price\": 1.5, \"gift\": null}"),
        Arguments.of(
            "PATCH",
            "application/json-patch+json",
            "[{\"op\": \"replace\", \"path\": \"/name\", \"value\": \"Ann\"}]"),
        Arguments.of("DELETE", "application/json", "{\"reason\": \"sold out\"}"),
        Arguments.of("DELETE", "application/json", ""),
        Arguments.of("POST", "text/xml", "<order><item>tea</item></order>"),
        Arguments.of("POST", "text/plain", "Hello there,\nthe parcel came today.\n"),
        Arguments.of("POST", MULTIPART, Named.of("5 MB", multipart("Holiday", noise(5_000_000)))),
        Arguments.of("PUT", "application/octet-stream", Named.of("5 MB", noise(5_000_000))));
  }

  @ParameterizedTest
  @MethodSource("ordinaryRequests")
  void ordinaryBodiesReachTheBackendIntact(String method, String type, String body)
      throws Exception {
    assertThat(visitor.send(method, SHOP + "/items/7", body, "Content-Type: " + type).refusal())
        .isEqualTo("200");
    assertThat(body.equals(backend.lastBody())).isTrue();
    assertThat(backend.last().get("X-Gatehouse-Waf")).isNull();
  }

  @Test
  void aRequestWithoutABodyPassesWithAnyOrdinaryMethod() throws Exception {
    for (String method : List.of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")) {
      assertThat(visitor.send(method, SHOP + "/items?sort=name&page=2", null).status())
          .as(method)
          .isEqualTo(200);
    }
    assertBlocked(() -> visitor.send("TRACK", SHOP + "/", null));
  }

  @Test
  void whatTheEngineCannotReadIsRefused() throws Exception {
    assertStopped(
        "400 waf_blocked", () -> post(SHOP + "/", "application/json", "{\"q\": \"" + SCRIPT));
    assertStopped(
        "400 waf_blocked", () -> post(SHOP + "/", "application/json", "[".repeat(100_000)));
    assertStopped(
        "400 waf_blocked",
        () -> post(SHOP + "/", FORM, "a=1&".repeat(5000) + "q=" + encoded(SCRIPT)));
    assertStopped(
        "415 waf_blocked",
        () -> post(SHOP + "/", "application/json", "{}", "Content-Encoding: gzip"));
    assertStopped(
        "400 bad_request",
        () -> post(SHOP + "/", "image/png", "q=" + encoded(SCRIPT), "Content-Type: " + FORM));
    assertBlocked(
        () -> post(SHOP + "/", "image/png", "q=" + encoded(SCRIPT), "Connection: Content-Type"));
    assertBlocked(() -> post(SHOP + "/", "application/grpc", "{\"q\": \"" + SCRIPT + "\"}"));
  }

  @Test
  void theAuditLogAndTheMetricsNameTheRulesAndCannotBeFooled() throws Exception {
    String forged = "\"] [id \"77\"] [rev \"";
    String id =
        visitor
            .get(SHOP + "/search?" + encoded(forged) + "=" + encoded(INJECTION + forged))
            .header("X-Request-Id");
    JsonNode line = finding(id);
    assertThat(
            line.get("verdict").asString()
                + " "
                + line.get("reason").asString()
                + " "
                + line.get("path").asString())
        .isEqualTo("deny waf_blocked /search");
    assertThat(line.get("rules").valueStream().map(JsonNode::asInt))
        .contains(942100, 949110)
        .doesNotContain(77);
    finding(
        visitor
            .get(SHOP + "/" + encoded(forged).replace("+", "%20") + "?q=" + encoded(INJECTION))
            .header("X-Request-Id"));
    assertThat(product.metric("gatehouse_waf_matches_total{application=\"shop\",rule=\"942100\""))
        .isPositive();
    assertThat(
            product.metric(
                "gatehouse_waf_findings_total{application=\"shop\",reason=\"waf_blocked\""))
        .isPositive();
    assertThat(product.management("/metrics").body()).doesNotContain("rule=\"77\"");
  }

  @Test
  void detectReportsWhatBlockWouldStopAndLetsItPass() throws Exception {
    for (String body : List.of("q=" + encoded(INJECTION), "q=" + "a".repeat(9000))) {
      assertThat(post("http://watched.test/", FORM, body).status()).isEqualTo(200);
      assertThat(backend.lastBody()).isEqualTo(body);
      JsonNode line = finding(backend.last().get("X-Request-Id"));
      assertThat(line.get("verdict").asString() + " " + line.get("reason").asString())
          .isEqualTo("allow waf_detected");
      assertThat(chunked("watched.test", FORM, body).status()).isEqualTo(200);
      assertThat(backend.lastBody()).isEqualTo(body);
    }
  }

  @Test
  void anExclusionHoldsOnlyForItsApplicationPathFieldAndRules() throws Exception {
    String html = "html=" + encoded("<img src=x onerror=f>");
    assertThat(post(SHOP + "/Editor/7", FORM, html).status()).isEqualTo(200);
    assertThat(
            post(SHOP + "/editor", "application/json", "{\"html\": \"<img src=x onerror=f>\"}")
                .status())
        .isEqualTo(200);
    assertThat(visitor.get(SHOP + "/sql?q=" + encoded(INJECTION)).status()).isEqualTo(200);
    assertThat(visitor.get(SHOP + "/?user%5Bpassword%5D=" + encoded(INJECTION)).status())
        .isEqualTo(200);
    assertThat(product.visitor("User-Agent: nikto").get(SHOP + "/").status()).isEqualTo(200);
    assertBlocked(() -> product.visitor("User-Agent: nikto").get("http://small.test/"));
    assertBlocked(() -> post(SHOP + "/editors", FORM, html));
    assertBlocked(() -> post(SHOP + "/editor", FORM, "other" + html));
    assertBlocked(() -> post(SHOP + "/editor", FORM, "html=" + encoded(INJECTION)));
    assertBlocked(() -> post(SHOP + "/", FORM, html, "X-Gatehouse-Waf: 0"));
    assertBlocked(() -> post(SHOP + "/editor%2Fx", FORM, html));
  }

  @Test
  void aBodyOverItsLimitIsRefusedByDefault() throws Exception {
    String atLimit = "q=" + "a".repeat(4094);
    assertThat(post("http://small.test/", FORM, atLimit).status()).isEqualTo(200);
    assertThat(chunked("small.test", FORM, atLimit).status()).isEqualTo(200);
    assertThat(backend.lastBody()).isEqualTo(atLimit);
    assertThat(post("http://small.test/", MULTIPART, multipart("a", noise(7000))).status())
        .isEqualTo(200);
    assertStopped("413 body_too_large", () -> post("http://small.test/", FORM, atLimit + "a"));
    assertStopped("413 body_too_large", () -> chunked("small.test", FORM, atLimit + "a"));
    assertStopped(
        "413 body_too_large",
        () -> post("http://small.test/", MULTIPART, multipart("a", noise(9000))));
    assertStopped(
        "413 waf_blocked",
        () -> post("http://small.test/", MULTIPART, multipart("a".repeat(5000) + SCRIPT, "x")));
    await().until(() -> product.metric("gatehouse_waf_held_bytes") == 0);
  }

  @Test
  void withOverLimitPassTheStartIsInspectedAndTheWholeArrives() throws Exception {
    String padding = "\"pad\": \"" + "a".repeat(3_000_000) + "\"}";
    assertThat(post("http://lax.test/", "application/json", "{" + padding).refusal())
        .isEqualTo("200");
    assertThat(("{" + padding).equals(backend.lastBody())).isTrue();
    String upload = multipart("a", noise(300_000));
    assertThat(chunked("lax.test", MULTIPART, upload).refusal()).isEqualTo("200");
    assertThat(upload.equals(backend.lastBody())).isTrue();
    assertBlocked(
        () ->
            post(
                "http://lax.test/",
                "application/json",
                "{\"q\": \"" + SCRIPT + "\", \"pad\": \"" + "a".repeat(9000) + "\"}"));
    assertStopped(
        "400 waf_blocked",
        () -> post("http://lax.test/", "application/json", "{", "X-Gatehouse-Waf: partial"));
  }

  @Test
  void aResponseThatLeaksIsReplacedAndOthersArriveWhole() throws Exception {
    backend.answer("/leak", 200, "<p>" + LEAK, "Content-Type: text/html", "Set-Cookie: a=b");
    Reply leak = visitor.get(SHOP + "/leak");
    assertThat(leak.refusal()).isEqualTo("403 waf_blocked");
    assertThat(leak.toString()).doesNotContain("SQL", "a=b");
    assertThat(visitor.get("http://watched.test/leak").body()).contains(LEAK);
    for (int size : new int[] {0, 10, 20_000, 512 << 10, 3_000_000}) {
      String page = "x ".repeat(size / 2);
      backend.answer("/page", 200, page, "Content-Type: text/html");
      assertThat(page.equals(visitor.get(SHOP + "/page").body())).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"text/event-stream", "text/plain"})
  void aStreamFlowsBeforeItEnds(String type) throws Exception {
    Semaphore seen = new Semaphore(0);
    backend.on(
        "/events",
        (request, wire) -> {
          wire.send(
              "HTTP/1.1 200 OK\r\nContent-Type: "
                  + type
                  + "\r\nTransfer-Encoding: chunked\r\n\r\n");
          for (int i = 0; i < 3; i++) {
            wire.send("1\r\n" + i + "\r\n");
            seen.acquire();
          }
          wire.send("0\r\n\r\n");
        });
    try (Wire wire =
        new Wire(product.port())
            .send("GET /events HTTP/1.1\r\nHost: shop.test\r\nUser-Agent: test\r\n\r\n")) {
      assertThat(wire.head().second()).isEqualTo("200");
      for (int i = 0; i < 3; i++) {
        assertThat(wire.line() + " " + wire.line()).isEqualTo("1 " + i);
        seen.release();
      }
      assertThat(wire.line()).isEqualTo("0");
    }
  }

  @Test
  void aWebSocketsHandshakeIsInspectedAndThenItFlows() throws Exception {
    backend.on(
        "/socket",
        (request, wire) -> {
          wire.send(
              "HTTP/1.1 101 X\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK+xOo=\r\n\r\nhello\r\n");
          wire.in().transferTo(wire.out());
        });
    String rest =
        " HTTP/1.1\r\nHost: shop.test\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n\r\n";
    assertBlocked(() -> Wire.exchange(product.port(), "GET /socket?q=" + encoded(SCRIPT) + rest));
    try (Wire wire = new Wire(product.port()).send("GET /socket" + rest)) {
      assertThat(wire.head().second() + wire.line() + wire.send("ping\r\n").line())
          .isEqualTo("101helloping");
    }
  }

  @Test
  void noBodyIsReadForWhoMayNotEnterAndSignInIsNotInspected() throws Exception {
    String unfinished =
        "POST /private HTTP/1.1\r\nHost: shop.test\r\nContent-Type: application/json\r\nContent-Length: 1000\r\n\r\n{";
    assertStopped("401 sign_in_needed", () -> Wire.exchange(product.port(), unfinished));
    assertBlocked(() -> visitor.get(SHOP + "/private?q=" + encoded(INJECTION)));
    assertThat(
            visitor.submitPassword(visitor.navigate(SHOP + "/private"), "nobody", INJECTION).body())
        .contains("<form");
    assertThat(visitor.signIn(SHOP + "/private", "alice").status()).isEqualTo(200);
    assertThat(
            finding(post(SHOP + "/private", FORM, "q=" + encoded(SCRIPT)).header("X-Request-Id"))
                .get("person")
                .asString())
        .isEqualTo("alice");
  }

  @Test
  void aLabelHidesNothingFromTheRules() throws Exception {
    String json = "{\"q\":\"1\\u0027 OR \\u00271\\u0027=\\u00271\"}";
    for (String type :
        List.of("text/plain", FORM, "application/csp-report", "application/x-protobuf")) {
      assertBlocked(() -> post(SHOP + "/", type, json));
    }
    assertBlocked(() -> visitor.send("POST", SHOP + "/", json));
    assertThat(post(SHOP + "/", "text/plain", "{\"q\":\"tea\"}").status()).isEqualTo(200);
    assertThat(backend.lastBody()).isEqualTo("{\"q\":\"tea\"}");
    assertStopped(
        "415 waf_blocked",
        () -> post(SHOP + "/", "multipart/related; boundary=part", multipart(SCRIPT, "x")));
    assertBlocked(() -> post("http://lax.test/", MULTIPART, multipart(INJECTION, noise(9000))));
    assertThat(post("http://lax.test/", MULTIPART, multipart("Holiday", noise(9000))).status())
        .isEqualTo(200);
    for (String type : List.of("Text/HTML", "application/problem+json")) {
      backend.answer("/labelled", 200, LEAK, "Content-Type: " + type);
      assertThat(visitor.get(SHOP + "/labelled").status()).as(type).isEqualTo(403);
    }
  }

  @Test
  void officeFilesAndNamesWithAnApostrophePass() throws Exception {
    String docx = "application/vnd.openxmlformats-officedocument.wordprocessingml.document";
    assertThat(post(SHOP + "/", docx, noise(1_000_000)).status()).isEqualTo(200);
    assertThat(
            post(SHOP + "/", MULTIPART, multipart("CV", "x").replace("photo.jpg", "John's CV.pdf"))
                .status())
        .isEqualTo(200);
    assertBlocked(
        () -> post(SHOP + "/", MULTIPART, multipart("CV", "x").replace("photo.jpg", "a;name=b")));
  }
}
