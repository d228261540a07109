package dev.gatehouse.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Crowd;
import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import dev.gatehouse.gateway.testing.Wire;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Changing and stopping a running gateway. */
class ReloadIT {
  private static final String SHOP = "http://shop.test";
  private static final String YAML =
      """
      users:
        - {login: alice, password: "${HASH}", groups: [staff]}
        - {login: bob, password: "${HASH}", groups: [staff]}
      applications:
        - name: shop
          url: http://shop.test
          upstream: %s
          routes: [{path: /, filters: ["AddResponseHeader=X-Version, %d"]}]
          subcomponents:
            - {name: all, allow: {when: "'staff' in user.groups"}}
            - name: admin
              prefix: /admin
              allow: signed-in
              deny:
                users: bob
      """;

  @TempDir Path directory;
  private Backend backend;
  private Product product;
  private Visitor alice;

  @BeforeEach
  void start() throws Exception {
    backend = new Backend();
    product = new Product(directory, yaml(0));
    alice = product.visitor();
    alice.signIn(SHOP + "/", "alice");
  }

  @AfterEach
  void stop() throws Exception {
    backend.close();
    product.close();
  }

  private String yaml(int version) {
    return YAML.formatted(backend.url(), version);
  }

  private void awaitVersion(int version) {
    await().until(() -> ("" + version).equals(alice.get(SHOP + "/").header("X-Version")));
  }

  private void writeAndAwaitFailure(String text) throws Exception {
    double before = product.metric("gatehouse_reloads_total{result=\"failed\"");
    Files.writeString(product.file(), text);
    await().until(() -> product.metric("gatehouse_reloads_total{result=\"failed\"") > before);
    assertThat(product.metric("gatehouse_config_broken")).isOne();
  }

  @Test
  void changesAreTakenOnAndBrokenOnesLeaveEverythingInPlace() throws Exception {
    Visitor bob = product.visitor();
    bob.signIn(SHOP + "/", "bob");
    Files.writeString(product.file(), Product.complete(yaml(1)));
    awaitVersion(1);

    writeAndAwaitFailure(Product.complete(yaml(2)).replace("allow: signed-in", "alow: signed-in"));
    writeAndAwaitFailure(Product.complete(yaml(2)) + "audit: {file: absent/audit.jsonl}\n");
    writeAndAwaitFailure(Product.complete(yaml(2)).replaceFirst("(?s)(signed-in)\n.*", "$1"));
    product.child().awaitOutput("half-written");
    assertThat(product.child().output())
        .contains("gatehouse.yaml:16:9: unknown key \"alow\"", "cannot write the log");
    assertThat(bob.get(SHOP + "/admin").refusal()).isEqualTo("403 deny_rule");
    awaitVersion(1);

    // As Kubernetes does it: the file is a link through a link to a directory, and that one is
    // swapped.
    for (int version : List.of(3, 4)) {
      Files.writeString(
          Files.createDirectory(directory.resolve("v" + version)).resolve("gatehouse.yaml"),
          Product.complete(yaml(version)));
      Files.move(
          Files.createSymbolicLink(directory.resolve("next"), Path.of("v" + version)),
          directory.resolve("..data"),
          StandardCopyOption.ATOMIC_MOVE);
      if (version == 3) {
        Files.move(
            Files.createSymbolicLink(directory.resolve("next"), Path.of("..data/gatehouse.yaml")),
            product.file(),
            StandardCopyOption.ATOMIC_MOVE);
      }
      awaitVersion(version);
    }
    assertThat(product.metric("gatehouse_config_broken")).isZero();

    product.reload(
        yaml(5).replace("bob, password: \"${HASH}\", groups: [staff]", "bob, password: \"${HASH}\"")
            + "data-dir: elsewhere\n");
    assertThat(bob.get(SHOP + "/").refusal())
        .as("no cached result outlives a reload")
        .isEqualTo("403 no_grant");
    product.child().awaitOutput("data-dir has changed, which needs a restart");
    assertThat(product.metric("gatehouse_config_restart_needed")).isOne();

    product.reload(yaml(6).replace("login: bob,", "login: bob, disabled: true,"));
    product.reload(yaml(7));
    assertThat(bob.get(SHOP + "/").refusal())
        .as("a disabled person's session does not come back")
        .isEqualTo("401 sign_in_needed");
    awaitVersion(7);
  }

  @Test
  void aSignalPutsInForceWhatOnlyLooksHalfWrittenButNoOtherKindOfProvider() throws Exception {
    String shortened = yaml(1).replaceFirst("(?s)(signed-in)\n.*", "$1");
    writeAndAwaitFailure(Product.complete(shortened));
    product.reload(shortened);
    awaitVersion(1);

    product.reload(
        yaml(2)
            .replaceFirst(
                "(?s)users:.*?applications:",
                "sign-in: {issuer: 'http://127.0.0.1:1', client-id: a}\napplications:"),
        "failed");
    product.child().awaitOutput("between the embedded and an external provider");
    awaitVersion(1);
  }

  @Test
  void aHundredReloadsUnderLoadLoseNoRequestAndNoConnection() throws Exception {
    AtomicBoolean reloading = new AtomicBoolean(true);
    Callable<Set<String>> client =
        () -> {
          Set<String> versions = new HashSet<>();
          try (Wire wire = new Wire(product.port())) {
            for (int sent = 0; reloading.get() && sent < 500_000; sent++) {
              Reply reply =
                  wire.send(
                          "POST / HTTP/1.1\r\nHost: shop.test\r\n"
                              + alice.cookieHeader("shop.test")
                              + "\r\nContent-Length: 2\r\n\r\nhi")
                      .reply(false);
              assertThat(reply.status() + reply.body()).isEqualTo("200ok");
              versions.add(reply.header("X-Version"));
              // Leak detection makes requests costly, and the reloads need a core too.
              Thread.sleep(10);
            }
          }
          return versions;
        };
    List<Future<Set<String>>> clients = Crowd.start(4, client);
    try {
      for (int version = 1; version <= 100; version++) {
        product.reload(yaml(version));
      }
    } finally {
      reloading.set(false);
    }
    for (Future<Set<String>> versions : clients) {
      assertThat(versions.get()).hasSizeGreaterThan(50);
    }
    assertThat(backend.openConnections()).as("the pool outlives reloads").isLessThan(20);
  }

  @Test
  void sigtermLetsRequestsInFlightFinishAndCutsOnlyWhatOutstaysTheDrainTime() throws Exception {
    product.reload("  drain-time: 4s\n" + yaml(1));
    CountDownLatch arrived = new CountDownLatch(2);
    CountDownLatch mayAnswer = new CountDownLatch(1);
    backend.on(
        "/slow",
        (request, wire) -> {
          arrived.countDown();
          mayAnswer.await();
          wire.send(Backend.response(200, "x".repeat(3_000_000)));
        });
    backend.on(
        "/never",
        (request, wire) -> {
          arrived.countDown();
          wire.rest();
        });
    String rest = " HTTP/1.1\r\nHost: shop.test\r\n" + alice.cookieHeader("shop.test") + "\r\n\r\n";
    try (Wire slow = new Wire(product.port()).send("GET /slow" + rest);
        Wire never = new Wire(product.port()).send("GET /never" + rest);
        Wire idle = new Wire(product.port()).send("GET /" + rest)) {
      idle.reply(false);
      arrived.await();
      product.child().process().destroy();

      assertThat(idle.rest()).isEmpty();
      // The JDK lets go of a closed listener only at its selector's next turn.
      await().atMost(Duration.ofSeconds(2)).until(() -> !Loopback.accepts(product.port()));
      assertThat(product.management("/readyz").status()).isEqualTo(503);
      mayAnswer.countDown();
      Reply reply = slow.reply(false);
      assertThat(reply.bytes()).hasSize(3_000_000);
      assertThat(reply.header("Connection")).isEqualTo("close");
      assertThat(never.rest()).isEmpty();
      assertThat(product.child().exitCode()).isZero();
    }
  }
}
