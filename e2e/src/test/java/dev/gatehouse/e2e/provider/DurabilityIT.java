package dev.gatehouse.e2e.provider;

import static dev.gatehouse.e2e.provider.App.ACCOUNT;
import static dev.gatehouse.e2e.provider.App.ISSUER;
import static dev.gatehouse.e2e.provider.App.SHOP;
import static dev.gatehouse.e2e.provider.App.error;
import static dev.gatehouse.e2e.provider.App.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.common.base.Splitter;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.e2e.harness.Child;
import dev.gatehouse.e2e.harness.Parts;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.e2e.harness.Redis;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Crowd;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.security.crypto.bcrypt.BCryptPasswordEncoder;

/** The packaged product and its commands, through kills, reloads and outages. */
class DurabilityIT {
  private static final String ALICE = "users: [{login: alice, password: \"${HASH}\"}]\n";

  @RegisterExtension final Parts parts = new Parts();
  @TempDir Path directory;
  private Backend backend;

  @BeforeEach
  void startBackend() throws IOException {
    backend = parts.keep(new Backend());
  }

  private String yaml(String more) {
    return more
        + """
        applications: [{name: shop, url: "http://shop.test", upstream: "%s", unmatched: signed-in}]
        idp:
          mfa: when-enrolled
          registration: true
          clients:
            - {id: wiki, secret: "${HASH}", consent: true, redirect-uris: ["%s"], grants: [authorization_code, refresh_token]}
            - {id: job, secret: "${HASH}", grants: [client_credentials], scopes: [client.create]}
        """
            .formatted(backend.url(), App.REDIRECT);
  }

  private Product serve(String name, String more) throws IOException {
    return parts.keep(new Product(Files.createDirectories(directory.resolve(name)), yaml(more)));
  }

  private static App wiki(Product node) {
    return new App(node.visitor(), "wiki", Product.PASSWORD);
  }

  private static Visitor moved(Visitor person, Product node) {
    Visitor there = node.visitor();
    there.cookies("shop.test").putAll(person.cookies("shop.test"));
    return there;
  }

  private static Reply consentAndRedeem(Product node, Visitor person) throws IOException {
    person.submit(person.navigate(wiki(node).authorize("openid")), "answer=allow");
    return wiki(node).tokensFor(person, "openid");
  }

  @ParameterizedTest
  @EnumSource(Storage.class)
  void everythingSurvivesAKillAndNoSecretIsStoredInTheClear(Storage storage) throws Exception {
    String store = parts.keep(storage.start()).yaml();
    Product first = serve("node", store);

    assertThat(first.run("", "user", "add", "carol", "--groups=sales").output())
        .contains("Added carol");
    Visitor carol = first.visitor();
    String link = first.run("", "user", "invite", "carol").output().strip();
    carol.submit(
        carol.navigate(link), App.form("password", Product.PASSWORD, "again", Product.PASSWORD));
    carol.signIn(ACCOUNT, "carol");
    Phone phone = Phone.enrol(carol, carol.navigate(ISSUER + "/v2/ui/enrol"), Instant.now());
    Reply tokens = wiki(first).refresh(consentAndRedeem(first, carol));
    String initial =
        text(
            new App(first.visitor(), "job", Product.PASSWORD)
                .token("client_credentials", "scope", "client.create"),
            "access_token");
    Reply registered =
        first
            .visitor()
            .send(
                "POST",
                ISSUER + "/v2/register",
                "{\"grant_types\": [\"client_credentials\"]}",
                "Authorization: Bearer " + initial);
    first.child().process().destroyForcibly().waitFor();

    Product second = serve("node", store);
    assertThat(wiki(second).seesActive(text(tokens, "access_token"))).as("the key").isTrue();
    assertThat(wiki(second).tokensFor(moved(carol, second), "openid").status())
        .as("the session and the consent")
        .isEqualTo(200);
    assertThat(
            new App(
                    second.visitor(),
                    text(registered, "client_id"),
                    text(registered, "client_secret"))
                .token("client_credentials")
                .status())
        .isEqualTo(200);
    Visitor again = second.visitor();
    Reply question = again.signIn(SHOP + "/", "carol");
    assertThat(
            again
                .follow(
                    again.submit(question, "code=" + phone.code(Instant.now().plusSeconds(30))),
                    next -> false)
                .body())
        .isEqualTo("ok");
    assertThat(second.run("", "user", "list").output())
        .containsPattern("carol +active +store +totp +sales");

    List<String> secrets =
        new ArrayList<>(Splitter.on('.').splitToList(text(tokens, "refresh_token")));
    secrets.addAll(
        List.of(
            Product.PASSWORD,
            phone.secret(),
            phone.recoveryCodes().get(0),
            phone.recoveryCodes().get(0).replace("-", ""),
            text(registered, "client_secret"),
            Visitor.parameter(link, "token"),
            carol.cookies("shop.test").get("gatehouse_idp").replaceFirst(".*\\.", ""),
            "\"kty\""));
    assertThat(everyRow(second)).contains("carol", "{argon2}").doesNotContain(secrets);
    assertThat(first.child().output() + second.child().output()).doesNotContain(secrets);
    assertThat(wiki(second).refresh(tokens).status()).isEqualTo(200);
  }

  private static String everyRow(Product node) throws Exception {
    try (Store store =
        Store.open(
            SettingsLoader.load(
                node.file(), Map.of("PORT", "1", "MANAGEMENT_PORT", "2", "HASH", Product.HASH)))) {
      return Stream.of(
              "store",
              "people",
              "signing_keys",
              "clients",
              "sessions",
              "authorizations",
              "tickets",
              "factors",
              "recovery_codes")
          .map(table -> store.sql("SELECT * FROM " + table).query().listOfRows().toString())
          .collect(Collectors.joining());
    }
  }

  @ParameterizedTest
  @EnumSource(Storage.class)
  void someoneTakenOutOfTheFileAndPutBackStartsAfresh(Storage storage) throws Exception {
    String store = parts.keep(storage.start()).yaml();
    Product node = serve("node", store + ALICE);
    Visitor alice = node.visitor();
    alice.signIn(SHOP + "/", "alice");
    Reply tokens = consentAndRedeem(node, alice);
    assertThat(node.run("", "user", "disable", "alice").output())
        .contains("is in the configuration file");
    assertThat(node.run("", "user", "add", "ALICE").exitCode()).isEqualTo(1);
    node.reload(yaml(store));
    assertThat(alice.get(SHOP + "/").status()).isEqualTo(401);
    assertThat(error(wiki(node).refresh(tokens))).isEqualTo("invalid_grant");
    await().until(() -> !everyRow(node).contains("subject=alice"));
    node.reload(yaml(store + ALICE));
    assertThat(error(wiki(node).refresh(tokens))).isEqualTo("invalid_grant");
    assertThat(alice.navigate(SHOP + "/").body()).contains("name=\"password\"");
  }

  @Test
  void aBackupTakenUnderLoadRestoresWithItsKeyAndNotWithout() throws Exception {
    Product node = serve("node", ALICE);
    Visitor alice = node.visitor();
    alice.signIn(ACCOUNT, "alice");
    Reply tokens = consentAndRedeem(node, alice);
    AtomicBoolean busy = new AtomicBoolean(true);
    List<Future<Integer>> load =
        Crowd.start(
            1,
            () -> {
              int codes = 0;
              for (; busy.get() && codes < 5_000; codes++) {
                wiki(node).code(alice, "openid");
              }
              return codes;
            });
    Path data = Files.createDirectories(directory.resolve("restored/data/keys")).getParent();
    Path copy = data.resolve("gatehouse.db");
    Child backup = node.run("", "backup", copy.toString());
    busy.set(false);
    assertThat(load.get(0).get()).isPositive();
    assertThat(backup.exitCode()).as(backup.output()).isZero();
    assertThat(
            Stream.of(
                copy,
                directory.resolve("node/data/gatehouse.db"),
                directory.resolve("node/data/gatehouse.db-wal")))
        .allSatisfy(
            file ->
                assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                    .isEqualTo("rw-------"));
    assertThat(node.run("", "backup", copy.toString()).output()).contains("exists already");
    assertThat(node.run("", "backup", "none/copy.db").output())
        .contains("directory does not exist");
    assertThatThrownBy(() -> serve("restored", ALICE)).hasMessageContaining("store.jwk is missing");
    Files.copy(directory.resolve("node/data/keys/store.jwk"), data.resolve("keys/store.jwk"));
    assertThat(wiki(serve("restored", ALICE)).refresh(tokens).status()).isEqualTo(200);
  }

  @Test
  void twoNodesFinishEachOthersSignInsAndHearOfADisabledPerson() throws Exception {
    String cluster =
        parts
            .keep(Storage.POSTGRESQL.start())
            .yaml()
            .replace("{", "{redis: \"" + parts.keep(new Redis(directory)).url() + "\", ");
    List<Product> nodes = List.of(serve("one", cluster), serve("two", cluster));
    nodes.get(0).run(Product.PASSWORD, "user", "add", "carol", "--password");
    // Each request goes to the other node than the one before.
    Visitor carol = nodes.get(0).visitor();
    Reply reply = carol.get(SHOP + "/cart", Visitor.NAVIGATE);
    for (int hop = 1; hop < 12 && !reply.body().equals("ok"); hop++) {
      carol = moved(carol, nodes.get(hop % 2));
      String next = reply.header("Location");
      reply =
          next == null
              ? carol.submitPassword(reply, "carol", Product.PASSWORD)
              : carol.get(next.startsWith("/") ? SHOP + next : next, Visitor.NAVIGATE);
    }
    assertThat(reply.body()).isEqualTo("ok");
    assertThat(backend.last().get("eid_user")).isEqualTo("carol");
    Reply tokens =
        wiki(nodes.get(1)).refresh(consentAndRedeem(nodes.get(0), moved(carol, nodes.get(0))));
    nodes.get(0).run("", "user", "disable", "carol");
    for (Product node : nodes) {
      Visitor there = moved(carol, node);
      await().until(() -> there.get(SHOP + "/").status() == 401);
      assertThat(error(wiki(node).refresh(tokens))).isEqualTo("invalid_grant");
    }
    assertThat(nodes.get(0).run("", "backup", "copy.db").output()).contains("pg_dump");
  }

  @Test
  void whileTheDatabaseIsDownSessionsWorkAndSignInsWait() throws Exception {
    Storage.Running store = parts.keep(Storage.POSTGRESQL.start());
    Product node = serve("node", store.yaml() + ALICE);
    Visitor alice = node.visitor();
    alice.signIn(SHOP + "/", "alice");
    store.postgres().stop();
    assertThat(alice.get(SHOP + "/").body()).isEqualTo("ok");
    assertThat(alice.get(ACCOUNT).status()).isEqualTo(503);
    assertThat(alice.get(ISSUER + "/.well-known/jwks.json").status()).isEqualTo(200);
    node.reload(
        yaml(
            store.yaml()
                + ALICE.replace("${HASH}", new BCryptPasswordEncoder(4).encode(Product.PASSWORD))));
    assertThat(alice.get(SHOP + "/").status()).as("a new hash in the file").isEqualTo(401);
    node.reload(yaml(store.yaml() + ALICE));
    store.postgres().start();
    await().atMost(Duration.ofSeconds(30)).until(() -> alice.get(ACCOUNT).status() != 503);
    assertThat(node.child().output())
        .contains("cannot use the store postgresql://127.0.0.1")
        .doesNotContain("p%40ss", "p@ss");
  }

  @Test
  void theClusterSecretChangesOnlyWithThePreviousOne() throws Exception {
    String store = parts.keep(Storage.POSTGRESQL.start()).yaml();
    Product node = serve("node", store);
    String changed = store.replace(Storage.SECRET, "x".repeat(32));
    Files.writeString(node.file(), Product.complete(yaml(changed)));
    assertThat(node.run("", "user", "list").output()).contains("cluster.previous-secret");
    Files.writeString(
        node.file(),
        Product.complete(yaml(changed.replace("{", "{previous-secret: " + Storage.SECRET + ", "))));
    assertThat(node.run("", "user", "list").exitCode()).isZero();
    Files.writeString(node.file(), Product.complete(yaml(changed)));
    assertThat(node.run("", "user", "list").exitCode()).isZero();
  }

  @Test
  void withMfaAlwaysNobodyGetsInByPasswordAndAHiddenPersonStaysOut() throws Exception {
    Product node = serve("node", "");
    node.run(Product.PASSWORD, "user", "add", "alice", "--password");
    node.reload(
        yaml(ALICE)
            .replace("when-enrolled", "always")
            .replace("[client_credentials]", "[password]"));
    assertThat(node.visitor().signIn(SHOP + "/", "alice").body()).contains("Add a second factor");
    assertThat(
            new App(node.visitor(), "job", Product.PASSWORD)
                .token("password", "username", "alice", "password", Product.PASSWORD)
                .body())
        .contains("second factor");
    node.child().awaitOutput("the one in the store is disabled");
    node.reload(yaml(""));
    assertThat(node.visitor().signIn(SHOP + "/", "alice").status()).isEqualTo(401);
  }
}
