package dev.gatehouse.e2e.review;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.e2e.harness.ClockedProduct;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.observe.EventLog;
import dev.gatehouse.gateway.observe.Metrics;
import dev.gatehouse.gateway.observe.decisions.RecentDecisions;
import dev.gatehouse.gateway.observe.decisions.RecordedDecision;
import dev.gatehouse.gateway.observe.decisions.ShadowMode;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Visitor;
import dev.gatehouse.policy.facts.DirectoryView;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The bounds on what the console and shadow mode keep of live requests. */
class ShadowModeIT {
  private static final String SHOP = "http://shop.test";

  @TempDir Path directory;
  private Backend backend;
  private ClockedProduct product;
  private Visitor alice;

  @BeforeEach
  void start() throws Exception {
    backend = new Backend();
    product =
        new ClockedProduct(
            directory,
            """
            applications:
              - name: shop
                url: http://shop.test
                upstream: %s
                subcomponents: [{name: open, prefix: /open, allow: signed-in}]
            users: [{login: alice, password: "${HASH}"}]
            console: {allow: {users: [alice]}}
            """
                .formatted(backend.url()));
    alice = product.visitor();
    alice.signIn(SHOP + "/open", "alice");
  }

  @AfterEach
  void stop() throws IOException {
    product.close();
    backend.close();
  }

  /** Gives the request's id. */
  private String ask(String target) throws IOException {
    alice.get(SHOP + target);
    return product.gateway().recent().entries().get(0).requestId();
  }

  private Settings loadWith(String login) throws Exception {
    return SettingsLoader.load(
        Files.writeString(
            directory.resolve("next.yaml"),
            Files.readString(directory.resolve("gatehouse.yaml")).replace("alice", login)),
        Map.of("PORT", "1", "MANAGEMENT_PORT", "2", "HASH", Product.HASH));
  }

  private RecordedDecision explanation(String requestId) {
    return product.gateway().recent().entries().stream()
        .filter(entry -> entry.requestId().equals(requestId))
        .findFirst()
        .orElseThrow()
        .decided();
  }

  @Test
  void ordinaryTrafficPushesOutNoDenial() throws IOException {
    String denial = ask("/closed");
    for (int i = 0; i < 1_010; i++) {
      ask("/open");
    }

    assertThat(product.gateway().recent().entries())
        .extracting(RecentDecisions.Entry::requestId)
        .hasSize(1_001)
        .contains(denial);
  }

  @Test
  void neitherALargeRequestNorAnOldConfigurationIsKept() throws Exception {
    assertThat(explanation(ask("/open?q=" + "x".repeat(4_096)))).isNull();

    String first = ask("/open");
    for (int reloads = 0; reloads < 3; reloads++) {
      assertThat(explanation(first)).isNotNull();
      product.gateway().reload(loadWith("alice"));
      ask("/open");
    }
    assertThat(explanation(first)).isNull();
  }

  @Test
  void aShadowThatFallsBehindDropsAndCounts() throws Exception {
    RecordedDecision live = explanation(ask("/open"));
    CountDownLatch busy = new CountDownLatch(1);
    CountDownLatch resume = new CountDownLatch(1);
    DirectoryView stuck =
        (DirectoryView)
            java.lang.reflect.Proxy.newProxyInstance(
                DirectoryView.class.getClassLoader(),
                new Class<?>[] {DirectoryView.class},
                (proxy, method, arguments) -> {
                  busy.countDown();
                  Uninterruptibles.awaitUninterruptibly(resume);
                  return null;
                });
    Metrics metrics = new Metrics();
    ToDoubleFunction<String> count =
        result ->
            metrics.registry().counter("gatehouse.shadow.decisions", "result", result).count();
    try (EventLog log = new EventLog(product.clock());
        ShadowMode shadow = new ShadowMode(log, metrics, stuck)) {
      shadow.follow(loadWith("zoe"));
      shadow.offer(live);
      busy.await();
      for (int i = 0; i < 1_100; i++) {
        shadow.offer(live);
      }
      resume.countDown();

      assertThat(count.applyAsDouble("dropped")).isEqualTo(1_100 - 1_024);
      await().until(() -> count.applyAsDouble("different") == 1 + 1_024);
    }
  }
}
