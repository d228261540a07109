package dev.gatehouse.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.e2e.harness.Cerbos;
import dev.gatehouse.e2e.harness.Parts;
import dev.gatehouse.e2e.harness.Postgres;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.e2e.harness.Redis;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/**
 * Breaks everything around two gateways, in turn and under load. One has the embedded provider on
 * PostgreSQL; the other signs in at a third Gatehouse. Neither of the two is ever restarted.
 *
 * <p>It goes through the faults once or, with -Dfaults.minutes, for that long. Only a long run can
 * tell whether memory is flat.
 */
class FaultsIT {
  private static final int MINUTES = Integer.getInteger("faults.minutes", 0);
  private static final int REQUESTS_PER_FAULT = MINUTES > 0 ? 3_000 : 600;
  private static final String PEOPLE =
      """
      users:
        - {login: ann, password: "${HASH}", groups: [staff]}
        - {login: bob, password: "${HASH}", groups: [staff]}
        - {login: lea, password: "${HASH}", groups: [staff]}
        - {login: gus, password: "${HASH}"}
      """;

  @RegisterExtension final Parts parts = new Parts();
  @TempDir Path directory;
  private final Findings findings = new Findings();
  private final Map<Node, String> files = new LinkedHashMap<>();
  private CheckingBackend backend;
  private Cerbos cerbos;
  private Redis redis;
  private Postgres postgres;
  private Product provider;
  private Node embedded;
  private Node external;
  private List<MemoryWatch> memory;
  private Load load;

  @BeforeEach
  void start() throws Exception {
    cerbos = parts.keep(new Cerbos(directory));
    redis = parts.keep(new Redis(directory));
    postgres = parts.keep(new Postgres());
    backend = parts.keep(new CheckingBackend(findings));
    provider =
        parts.keep(
            new Product(
                Files.createDirectory(directory.resolve("provider")),
                PEOPLE
                    + """
        idp:
          issuer: http://127.0.0.1:${PORT}/oauth
          clients:
            - id: shop
              secret: "${HASH}"
              grants: [authorization_code, refresh_token]
              redirect-uris: ["http://shop.test/oauth2callback"]
              lifetimes: {access-token: 1m}
        """));
    String cluster = "cluster: {secret: " + "s".repeat(32) + ", redis: \"" + redis.url();
    embedded = node("embedded", cluster + "/1\", database: \"" + postgres.url() + "\"}\n" + PEOPLE);
    external =
        node(
            "external",
            cluster
                + "/2\"}\nsign-in: {issuer: \"http://127.0.0.1:%d/oauth\", client-id: shop, client-secret: %s}\n"
                    .formatted(provider.port(), Product.PASSWORD));
    memory = files.keySet().stream().map(MemoryWatch::new).toList();
  }

  private Node node(String name, String signIn) throws IOException {
    String yaml =
        signIn
            + """
        audit: {decisions: none}
        cache: {abac: 1s}
        roles: {staff: {groups: [staff]}}
        decision-points: {central: {authzen: {url: "%s", subject: {properties: {cerbos.roles: user.roles}}}}}
        applications:
          - name: shop
            url: http://shop.test
            upstream: %s
            subcomponents:
              - {name: open, prefix: /open, allow: anyone}
              - {name: staff, prefix: /staff, allow: {roles: [staff]}}
              - {name: todo, prefix: "/todos/{id}", allow: signed-in, decision-point: central}
              - {name: closed, prefix: /closed, allow: {groups: [board]}}
        """
                .formatted(cerbos.url(), backend.url());
    Node node =
        new Node(
            name,
            parts.keep(
                new Product(
                    Files.createDirectory(directory.resolve(name)),
                    yaml,
                    MemoryWatch.JAVA_OPTIONS.toArray(String[]::new))));
    files.put(node, yaml);
    return node;
  }

  @Test
  @Timeout(value = 24, unit = TimeUnit.HOURS) // Each wait has its own limit.
  void nobodyGetsInWronglyAndEverythingRecovers() throws Throwable {
    awaitWell();
    Instant end = Instant.now().plus(Duration.ofMinutes(MINUTES));
    load =
        parts.keep(
            new Load(List.copyOf(files.keySet()), findings, end.plus(Duration.ofMinutes(10))));
    parts.keep(new SlowClients(external.product().port()));
    int rounds = 0;
    do {
      until(
          "all connections are held",
          () -> external.product().metric("gatehouse_connections") >= SlowClients.COUNT);
      outage(
          "the backend",
          backend::close,
          () -> embedded.ask(Who.ANN, "/staff").status() >= 502,
          backend::start);
      outage(
          "the provider",
          () -> provider.child().kill(),
          this::codeCannotBeRedeemed,
          provider::start);
      outage(
          "the decision point",
          cerbos::kill,
          () ->
              external.ask(Who.ANN, "/todos/1").refusal().equals("503 decision_point_unavailable"),
          cerbos::start);
      outage(
          "Redis",
          () -> redis.child().kill(),
          () -> external.ask(Who.ANN, "/staff").refusal().equals("503 sessions_unavailable"),
          redis::start);
      outage("PostgreSQL", postgres::kill, () -> !embedded.signIn(Who.ANN), postgres::start);
      reloads();
      rounds++;
    } while (Instant.now().isBefore(end));

    System.out.printf(
        "faults: %d rounds, %d requests, %d checked by the backend, statuses %s%n",
        rounds, load.sent(), backend.checked(), load.statuses());
    memory.forEach(watch -> System.out.println("faults: " + watch));
    assertThat(load.statuses()).contains(200, 401, 403, 503);
    if (MINUTES > 0) {
      memory.forEach(MemoryWatch::requireFlat);
    }
  }

  private boolean codeCannotBeRedeemed() throws IOException {
    Visitor visitor = external.product().visitor();
    String state =
        Visitor.parameter(
            visitor.get(Node.SHOP + "/staff", Visitor.NAVIGATE).header("Location"), "state");
    return visitor
        .get(Node.SHOP + "/oauth2callback?code=c&state=" + state)
        .refusal()
        .equals("503 provider_unavailable");
  }

  private void reloads() throws Throwable {
    for (Map.Entry<Node, String> file : files.entrySet()) {
      Node node = file.getKey();
      // Any part of this one that took effect would open /closed.
      node.product()
          .reload(file.getValue().replace("{groups: [board]}", "anyone") + "rolez: {}\n", "failed");
      node.product().reload(file.getValue() + "      - {name: new, prefix: /new, allow: anyone}\n");
      until("the new rule counts", () -> node.ask(Who.NOBODY, "/new").status() == 200);
      node.product().reload(file.getValue());
      until("it is gone", () -> node.ask(Who.NOBODY, "/new").status() == 403);
    }
    settle("the reloads");
  }

  private void outage(String what, Executable kill, Callable<Boolean> isFelt, Executable restart)
      throws Throwable {
    kill.execute();
    until("the loss of " + what + " is felt", isFelt);
    long before = load.sent();
    until("the load goes on without " + what, () -> load.sent() > before + REQUESTS_PER_FAULT);
    restart.execute();
    settle(what);
  }

  private void settle(String after) throws Exception {
    awaitWell();
    assertThat(findings.all()).as("after %s", after).isEmpty();
    for (MemoryWatch watch : memory) {
      watch.sample();
    }
  }

  private void awaitWell() {
    files.keySet().forEach(node -> until(node.name() + " works", node::isWell));
  }

  private static void until(String what, Callable<Boolean> condition) {
    await(what).atMost(Duration.ofMinutes(2)).pollInterval(Duration.ofMillis(200)).until(condition);
  }
}
