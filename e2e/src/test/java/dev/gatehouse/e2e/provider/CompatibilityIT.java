package dev.gatehouse.e2e.provider;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.cluster.Database;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.directory.sync.Sync;
import dev.gatehouse.directory.sync.report.SyncReport;
import dev.gatehouse.e2e.harness.Child;
import dev.gatehouse.e2e.harness.ClockedProduct;
import dev.gatehouse.e2e.harness.Parts;
import dev.gatehouse.e2e.harness.Postgres;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.e2e.harness.Redis;
import dev.gatehouse.gateway.authenticate.session.SessionSummary;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import dev.gatehouse.idp.saml.Partners;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Opens what a released version has read and written. The files and what is asserted must stay. */
class CompatibilityIT {
  private static final Path FIXTURES = Path.of("src/test/compatibility/1").toAbsolutePath();

  @RegisterExtension final Parts parts = new Parts();
  @TempDir Path directory;

  @Test
  void everyKeyStillLoadsAndTheRulesMeanTheSame() throws Exception {
    Path files = FIXTURES.resolve("configuration");
    Settings embedded = SettingsLoader.load(files.resolve("embedded.yaml"), Map.of());
    Partners.check(embedded.idp());
    assertThat(embedded.signIn().idle()).hasMinutes(30);
    assertThat(embedded.server().limits().headers()).isEqualTo(32 * 1024);
    assertThat(
            SettingsLoader.load(files.resolve("external.yaml"), Map.of()).decisionPoints().pulled())
        .containsOnlyKeys("corporate", "subsidiary");

    Child test =
        parts.keep(
            new Child(
                Product.command(
                    List.of(),
                    "test",
                    "-c",
                    files + "/embedded.yaml",
                    files + "/embedded.test.yaml"),
                directory));
    assertThat(test.exitCode()).as(test.output()).isZero();
  }

  @Test
  void theDataDirectoryOpensWhole() throws Exception {
    FileSystemUtils.copyRecursively(FIXTURES.resolve("node"), directory);
    JsonNode json = JsonMapper.shared().readTree(directory.resolve("held.json"));
    UnaryOperator<String> held = name -> json.get(name).asString();
    Backend backend = parts.keep(new Backend());
    ClockedProduct node =
        parts.keep(
            new ClockedProduct(
                directory,
                Files.readString(directory.resolve("node.yaml")).replace("BACKEND", backend.url()),
                Instant.parse(held.apply("time")).plusSeconds(90)));
    App wiki = new App(node.visitor(), "wiki", Product.PASSWORD);

    assertThat(wiki.seesActive(held.apply("access_token"))).as("the signing key").isTrue();
    assertThat(wiki.token("refresh_token", "refresh_token", held.apply("refresh_token")).status())
        .isEqualTo(200);
    assertThat(
            new App(node.visitor(), held.apply("client_id"), held.apply("client_secret"))
                .token("client_credentials")
                .status())
        .isEqualTo(200);
    Visitor browser = node.visitor();
    browser.cookies("shop.test").put("gatehouse_idp", held.apply("cookie"));
    assertThat(wiki.tokensFor(browser, "openid").status())
        .as("the session and the consent")
        .isEqualTo(200);

    for (String answer :
        List.of(
            new Phone(held.apply("totp"), List.of()).code(node.clock().instant()),
            held.apply("recovery_code"))) {
      Visitor carol = node.visitor();
      assertThat(
              carol
                  .follow(
                      carol.submit(carol.signIn(App.SHOP + "/", "carol"), "code=" + answer),
                      next -> false)
                  .body())
          .isEqualTo("ok");
      assertThat(backend.last().get("X-Forwarded-Groups")).isEqualTo("sales");
    }
    assertThat(node.visitor().get(App.SHOP + "/.gatehouse/jwks.json").body())
        .contains(held.apply("assertion_key"));
    assertThat(node.visitor().get(App.ISSUER + "/saml/metadata").body())
        .contains(held.apply("saml_certificate"));

    Store store = parts.keep(Store.open(node.settings()));
    assertThat(new StoredPeople(store).refresh().find("erin").lastName()).isEqualTo("Exámple");
    SyncReport again =
        new Sync(store, node.clock())
            .run(
                node.settings(),
                node.settings().directory().sources(),
                new Sync.Options(true, true, step -> {}))
            .get(0);
    assertThat(List.of(again.steps(), again.problems()))
        .as("her account is still hers")
        .allMatch(List::isEmpty);
    assertThat(again.outcome()).isEqualTo("previewed");
  }

  @ParameterizedTest
  @EnumSource(Storage.class)
  void everyoneKeepsTheirSubjectTheirNameIdAndTheirFactors(Storage storage) throws Exception {
    FileSystemUtils.copyRecursively(FIXTURES.resolve("people"), directory);
    JsonNode held = JsonMapper.shared().readTree(directory.resolve("held.json"));
    Backend backend = parts.keep(new Backend());
    String yaml =
        (storage == Storage.SQLITE ? "" : inPostgres(parts.keep(new Postgres())))
            + Files.readString(directory.resolve("node.yaml")).replace("BACKEND", backend.url());
    Path file = Files.writeString(directory.resolve("look.yaml"), yaml);
    assertThat(StoredPeople.readOnly(SettingsLoader.load(file, Map.of())))
        .as("a command that only looks, before the migration")
        .hasSize(6);

    ClockedProduct node =
        parts.keep(
            new ClockedProduct(
                directory, yaml, Instant.parse(held.get("time").asString()).plusSeconds(90)));
    App wiki = new App(node.visitor(), "wiki", Product.PASSWORD);
    Visitor federated = node.visitor();
    federated.cookies("shop.test").put("gatehouse_idp", held.get("upstream_cookie").asString());
    assertThat(federated.navigate(App.ACCOUNT).body()).contains("Ana", "Disconnect");
    assertThat(
            wiki.token(
                    "refresh_token", "refresh_token", held.get("upstream_refresh_token").asString())
                .status())
        .isEqualTo(200);

    Path people = directory.resolve("people.csv");
    Files.writeString(people, Files.readString(people).replace("Leaver,no", "Leaver,yes"));
    Store store = parts.keep(Store.open(node.settings()));
    assertThat(
            new Sync(store, node.clock())
                .run(
                    node.settings(),
                    node.settings().directory().sources(),
                    new Sync.Options(false, false, step -> {}))
                .get(0)
                .steps())
        .containsExactly("enable lee");
    node.reload(yaml + "  - {login: slip, id: slip, password: \"${HASH}\"}\n");
    for (Map.Entry<String, JsonNode> person : held.get("people").properties()) {
      // Of two logins that are one now, the one that could not be typed has moved.
      String login =
          person.getKey().equals("jose\u0301")
              ? "jos\u00e9~2"
              : Normalizer.normalize(person.getKey(), Normalizer.Form.NFC);
      Visitor browser = node.visitor();
      Reply page = browser.signIn(App.SHOP + "/", login);
      if (person.getValue().has("totp")) {
        String code =
            new Phone(person.getValue().get("totp").asString(), List.of())
                .code(node.clock().instant());
        assertThat(page.body()).as(login).isNotEqualTo("ok");
        page = browser.follow(browser.submit(page, "code=" + code), next -> false);
      }
      assertThat(page.body()).as(login).isEqualTo("ok");
      assertThat(backend.last().get("X-Forwarded-Groups"))
          .as(login)
          .isEqualTo(login.equals("ayd\u0131n") ? "sales" : null);
      assertThat(App.claims(wiki.tokensFor(browser, "openid"), "id_token"))
          .containsEntry("sub", person.getValue().get("sub").asString());
      assertThat(App.nameId(browser, "https://wiki.test"))
          .isEqualTo(person.getValue().get("name_id").asString());
    }
    assertThat(node.visitor().signIn(App.SHOP + "/", "aydin").status()).isEqualTo(401);
  }

  /**
   * Copies the fixture's rows into the schema that it had there, and gives the keys that select it.
   */
  private String inPostgres(Postgres postgres) throws Exception {
    String secret =
        JsonMapper.shared()
            .readTree(directory.resolve("data-dir/keys/store.jwk"))
            .get("k")
            .asString();
    String keys = "cluster: {database: \"%s\", secret: \"%s\"}\n".formatted(postgres.url(), secret);
    Database database =
        SettingsLoader.load(
                Files.writeString(
                    directory.resolve("old.yaml"), keys + "idp: {issuer: 'http://a.test/oauth'}"),
                Map.of())
            .database();
    DriverManagerDataSource target =
        new DriverManagerDataSource(
            "jdbc:postgresql://" + database.address(), database.user(), database.password());
    org.flywaydb.core.Flyway.configure()
        .dataSource(target)
        .locations("classpath:dev/gatehouse/directory/migrations")
        .target("4")
        .load()
        .migrate();
    JdbcTemplate from =
        new JdbcTemplate(
            new DriverManagerDataSource(
                "jdbc:sqlite:" + directory.resolve("data-dir/gatehouse.db")));
    JdbcTemplate to = new JdbcTemplate(target);
    to.update("DELETE FROM store");
    for (String table :
        from.queryForList(
            "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'flyway%' ORDER BY rowid",
            String.class)) {
      for (Map<String, Object> row : from.queryForList("SELECT * FROM " + table)) {
        to.update(
            "INSERT INTO %1$s SELECT * FROM json_populate_record(NULL::%1$s, ?::json)"
                .formatted(table),
            JsonMapper.shared().writeValueAsString(row));
      }
    }
    return keys;
  }

  @Test
  void aSessionInRedisStillAdmitsAndCanBeEnded() throws Exception {
    JsonNode json = JsonMapper.shared().readTree(FIXTURES.resolve("redis.json"));
    Redis redis = parts.keep(new Redis(directory));
    for (JsonNode command : json.get("commands")) {
      assertThat(redis.says(command.asString())).doesNotContain("ERR");
    }
    Backend backend = parts.keep(new Backend());
    ClockedProduct node =
        parts.keep(
            new ClockedProduct(
                directory,
                sharing(redis, backend, backend.url()),
                Instant.parse(json.get("time").asString())));
    String cookie = "Cookie: gatehouse_session=" + json.get("cookie").asString();

    assertThat(node.visitor().get(App.SHOP + "/", cookie).body()).isEqualTo("ok");
    assertThat(node.gateway().sessions(all -> true, 10))
        .extracting(SessionSummary::login)
        .containsExactly("alice");
    node.gateway().signOut("alice-id", null);
    assertThat(node.visitor().get(App.SHOP + "/", cookie).status())
        .as("it is found through its index")
        .isEqualTo(401);
  }

  private static String sharing(Redis redis, Backend backend, String internalUrl) {
    return """
        cluster: {redis: "%s", secret: 0123456789abcdef0123456789abcdef}
        sign-in: {issuer: "http://127.0.0.1:1", internal-url: "%s", client-id: gatehouse, userinfo: false}
        applications: [{name: shop, url: "http://shop.test", upstream: "%s", subcomponents: [{name: all, allow: {groups: [sales]}}]}]
        """
        .formatted(redis.url(), internalUrl, backend.url());
  }
}
