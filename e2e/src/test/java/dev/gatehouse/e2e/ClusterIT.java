package dev.gatehouse.e2e;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.e2e.harness.Parts;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.e2e.harness.Redis;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Crowd;
import dev.gatehouse.gateway.testing.FakeProvider;
import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Two gateways on a real Redis. */
class ClusterIT {
  private static final String SHOP = "http://shop.test";

  @TempDir Path directory;
  @RegisterExtension final Parts parts = new Parts();
  private Redis redis;
  private Backend backend;
  private FakeProvider provider;
  private Product one;
  private Product two;

  @BeforeEach
  void start() throws Exception {
    redis = parts.keep(new Redis(directory, "--requirepass", "pass word"));
    backend = parts.keep(new Backend());
    backend.on(
        "/who",
        (request, wire) ->
            wire.send(Backend.response(200, String.valueOf(request.get("eid_user")))));
    provider = parts.keep(new FakeProvider());
    one = parts.keep(new Product(Files.createDirectory(directory.resolve("one")), yaml("1h")));
    two = parts.keep(new Product(Files.createDirectory(directory.resolve("two")), yaml("1h")));
  }

  private String yaml(String idle) {
    return """
        cluster: {redis: "redis://:pass%%20word@127.0.0.1:%d", secret: 0123456789abcdef0123456789abcdef}
        audit: {decisions: none}
        sign-in: {issuer: "%s", client-id: gatehouse, userinfo: false, session: {idle: %s}}
        applications:
          - name: shop
            url: http://shop.test
            upstream: %s
            subcomponents:
              - {name: open, prefix: /open, allow: anyone}
              - {name: scarce, prefix: /scarce, allow: anyone, rate-limit: {requests: 10, per: 1h}}
              - {name: brief, prefix: /brief, allow: anyone, rate-limit: {requests: 1, per: 2s}}
              - {name: staff, allow: {groups: [staff]}}
        """
        .formatted(redis.port(), provider.url(), idle, backend.url());
  }

  /** Begins on one node and finishes on the other. Returns the cookie header. */
  private String signIn(String login, String group, Map<String, ?> more) throws IOException {
    Visitor first = one.visitor();
    String authorize = first.get(SHOP + "/", Visitor.NAVIGATE).header("Location");
    Visitor second = two.visitor();
    second.cookies("shop.test").putAll(first.cookies("shop.test"));
    assertThat(
            provider
                .answer(
                    second,
                    authorize,
                    claims ->
                        provider.sign(
                            claims
                                .subject(login)
                                .claim("preferred_username", login)
                                .claim("groups", group)
                                .claim("sid", "sid-" + login)),
                    more)
                .status())
        .isEqualTo(302);
    return second.cookieHeader("shop.test");
  }

  private static Reply who(Product node, String cookie) throws IOException {
    return node.visitor().get(SHOP + "/who", cookie);
  }

  private String redisSays(String command) throws IOException {
    return redis.says("AUTH \"pass word\"\r\n" + command);
  }

  private void signalRedis(String signal) throws Exception {
    new ProcessBuilder("sh", "-c", "kill -" + signal + " " + redis.child().process().pid())
        .start()
        .waitFor();
  }

  @Test
  void sessionsAreSharedSealedCachedRefreshedOnceAndEndedEverywhere() throws Exception {
    String alice = signIn("alice", "staff", Map.of());
    assertThat(who(one, alice).body() + who(two, alice).body()).isEqualTo("alicealice");
    redisSays("CONFIG RESETSTAT");
    for (int i = 0; i < 100; i++) {
      assertThat(who(one, alice).status()).isEqualTo(200);
    }
    assertThat(redisSays("INFO commandstats"))
        .doesNotContainPattern("cmdstat_get(ex)?:calls=\\d\\d");
    try (Stream<Path> files =
        Files.walk(directory).filter(file -> file.toString().endsWith(".aof"))) {
      String stored = Files.readString(files.findFirst().orElseThrow(), ISO_8859_1);
      assertThat(stored)
          .contains("gatehouse:session:")
          .doesNotContain(
              "alice", "staff", alice.replaceFirst(".*gatehouse_session=([^;]*).*", "$1"));
    }

    String bob = signIn("bob", "none", Map.of("refresh_token", "first", "expires_in", 2));
    CountDownLatch gate = new CountDownLatch(1);
    List<String> refreshes =
        provider.onRefresh(
            gate,
            () ->
                FakeProvider.tokens(
                    provider.sign(
                        provider
                            .claims()
                            .subject("bob")
                            .claim("preferred_username", "bob")
                            .claim("groups", "staff")),
                    Map.of("refresh_token", "second", "expires_in", 600)));
    AtomicInteger turn = new AtomicInteger();
    List<Future<Boolean>> crowd =
        Crowd.start(
            6,
            () -> {
              Product node = turn.incrementAndGet() % 2 == 0 ? one : two;
              await()
                  .atMost(Duration.ofSeconds(30))
                  .pollInterval(Duration.ofMillis(20))
                  .until(() -> who(node, bob).status() == 200);
              return true;
            });
    await().until(() -> !refreshes.isEmpty());
    await().during(Duration.ofMillis(1200)).until(() -> refreshes.size() == 1);
    gate.countDown();
    assertThat(crowd).extracting(Future::get).containsOnly(true);
    assertThat(refreshes).hasSize(1);

    // A copy would live for 30 seconds, so only the announcement can end these within the wait.
    two.visitor().get(SHOP + "/logout", alice);
    await()
        .pollDelay(Duration.ZERO)
        .atMost(Duration.ofSeconds(5))
        .until(() -> who(one, alice).status() == 401);
    assertThat(
            one.visitor()
                .post(
                    SHOP + "/.gatehouse/backchannel-logout",
                    "logout_token=" + provider.sign(provider.logoutClaims().subject("bob")))
                .status())
        .isEqualTo(200);
    await()
        .pollDelay(Duration.ZERO)
        .atMost(Duration.ofSeconds(5))
        .until(() -> who(two, bob).status() == 401);

    two.reload(yaml("1h").replace("userinfo: false", "userinfo: true"));
    provider.signOutDuringUserinfo(one.visitor());
    Visitor overtaken = two.visitor();
    assertThat(provider.signIn(overtaken, SHOP + "/", claims -> claims, Map.of()).status())
        .isEqualTo(302);
    assertThat(overtaken.get(SHOP + "/").status()).isEqualTo(401);

    one.reload(yaml("2s"));
    two.reload(yaml("2s"));
    String carol = signIn("carol", "staff", Map.of());
    await().during(Duration.ofSeconds(3)).until(() -> who(one, carol).status() == 200);
    assertThat(who(two, carol).status()).as("use on one node counts on the other").isEqualTo(200);
    await().until(() -> !redisSays("KEYS gatehouse:session:*").contains("session:"));
    assertThat(who(one, carol).status()).isEqualTo(401);
  }

  @Test
  void underLoadANodeAndRedisAreKilledAndNobodyGetsInWhoShouldNot() throws Exception {
    Map<String, String> cookies =
        Map.of(
            "alice",
            signIn("alice", "staff", Map.of()),
            "bob",
            signIn("bob", "staff", Map.of()),
            "outsider",
            signIn("outsider", "none", Map.of()),
            "left",
            signIn("left", "staff", Map.of()),
            "nobody",
            "Cookie: gatehouse_session=" + "x".repeat(43));
    who(two, cookies.get("left"));
    one.visitor().get(SHOP + "/logout", cookies.get("left"));
    await().until(() -> who(two, cookies.get("left")).status() == 401);
    String alice = cookies.get("alice");

    AtomicBoolean running = new AtomicBoolean(true);
    List<Future<Set<String>>> load =
        Crowd.start(
            3,
            () -> {
              Set<String> outcomes = new HashSet<>();
              for (int round = 0; running.get() && round < 5_000; round++) {
                for (Map.Entry<String, String> person : cookies.entrySet()) {
                  Product node = round % 2 == 0 ? one : two;
                  try {
                    Reply reply = who(node, person.getValue());
                    outcomes.add(
                        person.getKey()
                            + " "
                            + (reply.status() == 200 ? "as " + reply.body() : reply.status()));
                  } catch (IOException e) {
                    assertThat(node).as("only the killed node fails to answer").isSameAs(one);
                  }
                }
              }
              return outcomes;
            });
    try {
      int before = backend.requests();
      await().until(() -> backend.requests() > before + 50);
      one.child().process().destroyForcibly().waitFor();
      assertThat(who(two, alice).body()).isEqualTo("alice");

      // Frozen, Redis keeps its connections open and just says nothing.
      signalRedis("STOP");
      await()
          .atMost(Duration.ofSeconds(20))
          .until(() -> who(two, alice).refusal().equals("503 sessions_unavailable"));
      signalRedis("CONT");
      await().atMost(Duration.ofSeconds(20)).until(() -> who(two, alice).status() == 200);

      redis.child().kill();
      await().until(() -> who(two, alice).refusal().equals("503 sessions_unavailable"));
      assertThat(two.visitor().get(SHOP + "/open", alice).body()).isEqualTo("ok");
      Reply failedSignOut = two.visitor().get(SHOP + "/logout", cookies.get("bob"));
      assertThat(failedSignOut.status()).isEqualTo(503);
      assertThat(failedSignOut.head().toString())
          .as("the cookie stays, for another try")
          .doesNotContain("gatehouse_session");
      assertThat(two.metric("gatehouse_redis_up")).isZero();
      redis.start();
      await().atMost(Duration.ofSeconds(20)).until(() -> who(two, alice).body().equals("alice"));
    } finally {
      running.set(false);
    }
    Set<String> outcomes = new TreeSet<>();
    for (Future<Set<String>> each : load) {
      outcomes.addAll(each.get());
    }
    assertThat(outcomes.stream().filter(outcome -> !outcome.endsWith(" 503")))
        .containsExactly("alice as alice", "bob as bob", "left 401", "nobody 401", "outsider 403");
    assertThat(two.child().output()).doesNotContain("pass word", "pass%20word");
  }

  @Test
  void aNodeThatLostItsAnnouncementsForgetsItsCopies() throws Exception {
    String alice = signIn("alice", "staff", Map.of());
    assertThat(who(one, alice).status()).isEqualTo(200);
    redisSays("CLIENT KILL TYPE pubsub\r\nFLUSHALL");
    await().until(() -> who(one, alice).status() == 401);
    await().until(() -> one.metric("gatehouse_redis_up") == 1);
    assertThat(who(one, alice).status()).isEqualTo(401);
  }

  @Test
  void aRateLimitIsSharedByTheNodesAndKeptByEachWhileRedisIsDown() throws Exception {
    await().until(() -> one.metric("gatehouse_redis_up") + two.metric("gatehouse_redis_up") == 2);
    one.visitor().get(SHOP + "/open");
    two.visitor().get(SHOP + "/open");
    AtomicInteger turn = new AtomicInteger();
    List<Integer> statuses = new ArrayList<>();
    for (Future<Integer> status :
        Crowd.start(
            24,
            () ->
                (turn.incrementAndGet() % 2 == 0 ? one : two)
                    .visitor()
                    .get(SHOP + "/scarce")
                    .status())) {
      statuses.add(status.get());
    }
    assertThat(statuses).containsOnly(200, 429).filteredOn(status -> status == 200).hasSize(10);
    assertThat(Integer.parseInt(two.visitor().get(SHOP + "/scarce").header("Retry-After")))
        .isBetween(300, 360);

    await()
        .pollInterval(Duration.ofMillis(10))
        .until(() -> one.visitor().get(SHOP + "/brief").status() == 429);
    await().until(() -> two.visitor().get(SHOP + "/brief").status() == 200);
    await()
        .until(
            () ->
                redisSays("EVAL \"return #redis.call('KEYS', 'gatehouse:rate:*')\" 0")
                    .contains(":1\r\n"));

    redis.close();
    await().until(() -> one.metric("gatehouse_redis_up") == 0);
    for (int i = 0; i < 11; i++) {
      assertThat(one.visitor().get(SHOP + "/scarce").status()).isEqualTo(i < 10 ? 200 : 429);
    }
  }

  @Test
  void aFullRedisStillSignsOutAndADemotedOneIsLeft() throws Exception {
    String alice = signIn("alice", "staff", Map.of());
    redisSays("CONFIG SET maxmemory 1");
    assertThat(one.visitor().get(SHOP + "/logout", alice).status()).isEqualTo(302);
    assertThat(who(two, alice).status()).isEqualTo(401);

    redisSays("CONFIG SET maxmemory 0\r\nREPLICAOF 127.0.0.1 " + Loopback.freePort());
    one.child().awaitOutput("can: READONLY");
    redisSays("REPLICAOF NO ONE");
    await().until(() -> one.metric("gatehouse_redis_up") + two.metric("gatehouse_redis_up") == 2);
    assertThat(who(one, signIn("bob", "staff", Map.of())).body()).isEqualTo("bob");
  }
}
