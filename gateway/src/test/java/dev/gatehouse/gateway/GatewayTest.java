package dev.gatehouse.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Head;
import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.TestGateway;
import dev.gatehouse.gateway.testing.Visitor;
import dev.gatehouse.gateway.testing.Wire;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What reaches a backend, seen on raw sockets at both ends. */
class GatewayTest {
  private static final String SHOP = "http://shop.test";
  private static Backend backend;
  private static Backend other;
  private static TestGateway gateway;
  private static Visitor alice;
  private final Visitor anonymous = gateway.visitor();

  @BeforeAll
  static void start(@TempDir Path directory) throws Exception {
    backend = new Backend();
    other = new Backend();
    gateway =
        new TestGateway(
            directory,
            """
        applications:
          - name: shop
            url: http://shop.test
            upstream: %1$s
            routes:
              - {path: /open/customers, upstream: "%2$s/allcustomers"}
              - {path: /open/customers/vip, upstream: "%2$s/"}
              - {path: /open/same, upstream: "%2$s"}
              - {path: /open/dead, upstream: "http://127.0.0.1:%3$d"}
            subcomponents:
              - {name: open, prefix: /open, allow: anyone}
              - {name: staff, prefix: /staff, allow: {roles: [staff], methods: [GET, POST]}}
              - {name: lan, prefix: /lan, allow: {anyone: true, networks: 192.0.2.0/24}}
              - {name: spoof, prefix: /spoof, allow: {anyone: true, when: "'eid_user' in request.headers"}}
              - {name: debug, prefix: /debug, allow: anyone, deny: {anyone: true, when: "'x-debug' in request.headers && request.headers['x-debug'] == '1'"}}
          - name: hr
            url: http://hr.test
            upstream: %2$s/base
            preserve-host: false
            allow-encoded-slash: true
            unmatched: anyone
            identity-headers: {X-Who: user.login, X-Name: user.name, X-Site: user.attributes.sites, X-Sub: user.claims.sub, X-None: user.attributes.none}
            subcomponents: [{name: private, prefix: /private, allow: signed-in}]
          - {name: one, url: "http://twin.test:81", upstream: "%1$s/one", unmatched: anyone}
          - {name: two, url: "http://twin.test", upstream: "%1$s/two", unmatched: anyone}
        roles:
          staff: {groups: [sales]}
          manager: {users: [alice], includes: [staff]}
        sign-in: {issuer: "${PROVIDER}", client-id: gatehouse, client-secret: secret, claims: {attributes: {sites: sites}}}
        """
                .formatted(backend.url(), other.url(), Loopback.freePort()));
    alice = gateway.visitor();
    Map<String, ?> claims =
        Map.of(
            "name",
            " Zoë\r\nX-Evil: 1",
            "email",
            "alice@example.com",
            "groups",
            List.of("sales", "a,b", "50%"),
            "sites",
            List.of("Köln", "Oslo"));
    gateway.signIn(alice, SHOP + "/staff", claims);
    gateway.signIn(alice, "http://hr.test/private", claims);
  }

  @AfterAll
  static void stop() throws Exception {
    backend.close();
    other.close();
    gateway.close();
  }

  @Test
  void theBackendLearnsWhoCameAndFromWhere() throws Exception {
    assertThat(alice.get(SHOP + "/staff").status()).isEqualTo(200);
    assertThat(
            backend.last().headers().stream()
                .map(h -> h.getKey() + ": " + h.getValue().replaceAll("^[0-9a-f]{32}$", "ID")))
        .containsExactly(
            "Host: shop.test",
            "X-Forwarded-For: 127.0.0.1",
            "X-Forwarded-Proto: http",
            "X-Forwarded-Host: shop.test",
            "X-Real-IP: 127.0.0.1",
            "X-Request-Id: ID",
            "eid_user: alice",
            "X-Forwarded-User: alice",
            "X-Forwarded-Email: alice@example.com",
            "X-Forwarded-Groups: sales,a%2Cb,50%25",
            "X-Forwarded-Roles: manager,staff");
  }

  @Test
  void configuredHeadersReplaceTheDefaultsAndStayOneValue() throws Exception {
    alice.get("http://hr.test/private", "x_who: forged", "X.None: forged", "eid_user: forged");
    Head head = other.last();
    assertThat(head.get("X-Who")).isEqualTo("alice");
    assertThat(head.get("X-Sub")).isEqualTo("alice-id");
    assertThat(head.get("X-Name")).isEqualTo("%20Zo%C3%AB%0D%0AX-Evil:%201");
    assertThat(head.get("X-Site")).isEqualTo("K%C3%B6ln,Oslo");
    assertThat(head.toString()).doesNotContain("forged", "eid_user", "X-None");
  }

  @Test
  void noSpellingOfAnIdentityOrForwardingHeaderGetsThrough() throws Exception {
    Random random = new Random(20260103);
    List<String> names =
        List.of(
            "eid-user",
            "x-forwarded-user",
            "x-forwarded-email",
            "x-forwarded-groups",
            "x-forwarded-roles",
            "x-empowerid-username",
            "x-gatehouse-assertion",
            "x-gatehouse-anything",
            "x-forwarded-for",
            "x-forwarded-host",
            "x-forwarded-proto",
            "x-forwarded-prefix",
            "x-real-ip",
            "x-request-id",
            "forwarded",
            "x-original-url",
            "x-rewrite-url",
            "proxy");
    for (int round = 0; round < 60; round++) {
      String[] forged =
          Stream.concat(names.stream(), names.stream())
              .map(name -> respell(name, random) + ": forged")
              .toArray(String[]::new);
      boolean signedIn = round % 2 == 0;
      assertThat((signedIn ? alice : anonymous).get(SHOP + "/open", forged).status())
          .isEqualTo(200);
      assertThat(backend.last().toString()).doesNotContain("forged");
      assertThat(backend.last().get("eid_user")).isEqualTo(signedIn ? "alice" : null);
    }
  }

  private static String respell(String name, Random random) {
    return name.chars()
        .map(
            c ->
                c == '-'
                    ? "-_.".charAt(random.nextInt(3))
                    : random.nextBoolean() ? Character.toUpperCase(c) : c)
        .mapToObj(Character::toString)
        .collect(Collectors.joining());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "eid_user : forged",
        "eid_user\t: forged",
        " eid_user: forged",
        "eid_user\u0000: forged",
        "eid user: forged",
        "A: b\neid_user: forged",
        "A: b\reid_user: forged",
        "e\u00ddd_user: forged"
      })
  void aMalformedHeaderNeverBecomesAnIdentity(String header) throws Exception {
    int before = backend.requests();
    assertThat(anonymous.get(SHOP + "/open", header).status()).isEqualTo(400);
    assertThat(backend.requests()).isEqualTo(before);
  }

  @Test
  void anIdentityInATrailerDoesNotGetThrough() throws Exception {
    backend.on(
        "/open/trailer",
        (request, wire) -> {
          StringBuilder seen = new StringBuilder();
          for (String line = wire.line(); !line.isEmpty(); line = wire.line()) {
            seen.append(line).append(' ');
          }
          wire.send(Backend.response(200, seen.toString()));
        });
    assertThat(
            Wire.exchange(
                    gateway.port(),
                    "POST /open/trailer HTTP/1.1\r\nHost: shop.test\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n0\r\neid_user: forged\r\n\r\n")
                .body())
        .isEqualTo("1 a 0 ");
  }

  @Test
  void connectionRemovesTheClientsOwnHeadersAndNoneOfOurs() throws Exception {
    alice.get(
        SHOP + "/staff",
        "Connection: eid_user, X-Forwarded-User, X-Forwarded-For, Host",
        "Connection: x-mine",
        "X-Mine: 1",
        "Keep-Alive: 5",
        "Proxy-Authorization: a");
    assertThat(backend.last().get("eid_user")).isEqualTo("alice");
    assertThat(backend.last().headers())
        .extracting(Map.Entry::getKey)
        .contains("X-Forwarded-User", "X-Forwarded-For", "Host")
        .doesNotContain("X-Mine", "Connection", "Keep-Alive", "Proxy-Authorization");
  }

  @Test
  void untrustedHeadersCannotSatisfyAGrant() throws Exception {
    assertThat(
            anonymous
                .get(SHOP + "/lan", "X-Forwarded-For: 192.0.2.1", "X-Real-IP: 192.0.2.1")
                .refusal())
        .isEqualTo("403 no_grant");
    assertThat(anonymous.get(SHOP + "/debug", "X_Other: 1").status()).isEqualTo(200);
    assertThat(anonymous.get(SHOP + "/debug", "X_Debug: 1").refusal())
        .isEqualTo("403 condition_error");
    assertThat(anonymous.get(SHOP + "/spoof", "eid_user: alice").refusal())
        .isEqualTo("403 no_grant");
  }

  @Test
  void aMethodOverrideMustBeAllowedToo() throws Exception {
    assertThat(alice.send("POST", SHOP + "/staff", "", "X-HTTP-Method-Override: get").status())
        .isEqualTo(200);
    assertThat(alice.send("POST", SHOP + "/staff", "", "X_HTTP_Method_Override: delete").refusal())
        .isEqualTo("403 no_grant");
    assertThat(alice.send("POST", SHOP + "/staff", "", "X-HTTP-Method: GET, DELETE").refusal())
        .isEqualTo("400 bad_request");
  }

  @Test
  void theBackendGetsItsOwnCookiesAndCanNeitherReadNorSetOurs() throws Exception {
    backend.answer(
        "/open/cookies",
        200,
        "",
        "Set-Cookie: gatehouse_session=planted",
        "Set-Cookie: __Host-gatehouse_idp=planted",
        "Set-Cookie: =gatehouse_session=planted",
        "Set-Cookie: theirs=1");
    Reply reply =
        anonymous.get(
            SHOP + "/open/cookies",
            "Cookie: a=\"1 2\"; " + alice.cookieHeader("shop.test").substring(8) + "; b={x:y}=");
    assertThat(backend.last().get("Cookie")).isEqualTo("a=\"1 2\"; b={x:y}=");
    assertThat(backend.last().get("eid_user")).isEqualTo("alice");
    assertThat(reply.head().all("Set-Cookie")).containsExactly("theirs=1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      textBlock =
          """
      shop.test/open/customers/oh?a=%27 /allcustomers/oh?a=%27
      shop.test/OPEN//%63ustomers;v=1/O%20h/ /allcustomers;v=1/O%20h/
      shop.test/open/customers /allcustomers
      shop.test/open/customers/vip/7 /7
      shop.test/open/customers/vip /
      shop.test/open/same/x /open/same/x
      hr.test/a%2Fb /base/a%2Fb
      """)
  void theLongestRouteTranslatesThePath(String asked, String received) throws Exception {
    assertThat(anonymous.get("http://" + asked).status()).isEqualTo(200);
    assertThat(other.last().second()).isEqualTo(received);
    assertThat(other.last().get("Host"))
        .isEqualTo(asked.startsWith("hr") ? "127.0.0.1:" + other.port() : "shop.test");
  }

  @ParameterizedTest
  @CsvSource({
    "SHOP.Test., /open",
    "shop.test:9, /open",
    "twin.test:81, /one/open",
    "twin.test, /two/open",
    "twin.test:80, /two/open"
  })
  void theHostPicksTheApplication(String host, String received) throws Exception {
    assertThat(
            Wire.exchange(gateway.port(), "GET /open HTTP/1.1\r\nHost: " + host + "\r\n\r\n")
                .status())
        .isEqualTo(200);
    assertThat(backend.last().second()).isEqualTo(received);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      GET /open | nowhere.test | 404 unknown_host | nowhere.test
      GET /open | twin.test:82 | 404 unknown_host | twin.test:82
      GET /open | a@shop.test | 400 bad_request | host
      GET http://hr.test/open | shop.test | 400 bad_request | different hosts
      GET http://shop.test/staff | shop.test | 401 sign_in_needed | sign in
      get /open | shop.test | 400 bad_request | upper case
      CONNECT shop.test:80 | shop.test | 400 bad_request | tunnels
      GET /open/../staff | shop.test | 400 bad_request | .. segment
      GET /open/%252e%252e/staff | shop.test | 400 bad_request | .. segment
      GET /open%2Fx | shop.test | 400 bad_request | %2F
      GET /open\\x | shop.test | 400 bad_request | backslash
      "GET /open#x" | shop.test | 400 bad_request | raw #
      GET /open/%zz | shop.test | 400 bad_request | hexadecimal
      GET /private%2Fx | hr.test | 401 sign_in_needed | sign in
      GET //STAFF;x/ | shop.test | 401 sign_in_needed | sign in
      GET /openX | shop.test | 403 unmatched | access
      GET /.gatehouse/x | hr.test | 404 not_found | no page
      GET /open/dead | shop.test | 502 upstream_failed | reached
      """)
  void aRefusalNamesItsCauseAndReachesNoBackend(
      String line, String host, String refusal, String cause) throws Exception {
    int before = backend.requests() + other.requests();
    Reply reply = Wire.exchange(gateway.port(), line + " HTTP/1.1\r\nHost: " + host + "\r\n\r\n");
    assertThat(reply.refusal()).isEqualTo(refusal);
    assertThat(reply.json().get("detail").asString()).contains(cause);
    assertThat(backend.requests() + other.requests()).isEqualTo(before);
  }

  @Test
  void onlyANavigationGetsARedirectOrAPage() throws Exception {
    assertThat(anonymous.get(SHOP + "/staff", "Accept: text/html,*/*").status()).isEqualTo(302);
    assertThat(anonymous.send("HEAD", SHOP + "/staff", null, Visitor.NAVIGATE).status())
        .isEqualTo(302);
    assertThat(
            anonymous
                .get(SHOP + "/staff", "Accept: text/html", "Sec-Fetch-Mode: cors")
                .header("WWW-Authenticate"))
        .isNotNull();
    assertThat(anonymous.send("POST", SHOP + "/staff", "a", Visitor.NAVIGATE).refusal())
        .isEqualTo("401 sign_in_needed");
    Reply denied = alice.get(SHOP + "/elsewhere", Visitor.NAVIGATE);
    assertThat(denied.status()).isEqualTo(403);
    assertThat(denied.body()).contains("<h1>Access denied", denied.header("X-Request-Id"));
  }

  @Test
  void theManagementListenerReportsHealthAndCounts() throws Exception {
    String granted = "gatehouse_decisions_total{application=\"shop\",reason=\"granted\"";
    String hits = "gatehouse_cache_requests_total{cache=\"rbac\",result=\"hit\"";
    double grantedBefore = gateway.metric(granted);
    double hitsBefore = gateway.metric(hits);
    alice.get(SHOP + "/staff");
    await()
        .until(() -> gateway.metric(granted) > grantedBefore && gateway.metric(hits) > hitsBefore);
    assertThat(gateway.operator().get("http://localhost/healthz").status()).isEqualTo(200);
    assertThat(gateway.operator().get("http://localhost/readyz").status()).isEqualTo(200);
    assertThat(gateway.operator().post("http://localhost/metrics", "").status()).isEqualTo(405);
    assertThat(anonymous.get(SHOP + "/metrics").status()).isEqualTo(403);
  }
}
