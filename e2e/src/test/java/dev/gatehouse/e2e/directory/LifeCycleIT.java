package dev.gatehouse.e2e.directory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.e2e.harness.Child;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.FakeProvider;
import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** From a row to a page, and back out. */
class LifeCycleIT {
  private static final String SHOP = "http://shop.test";
  private static final String PEOPLE =
      "EmpID;Logon;First Name;Last Name;Location;Business Role\n1;alice;Alice;Lee;Back Bay;Inside Sales\n2;bo;Bo;Ek;Denver;Sales\n";
  private static final String YAML =
      """
      applications:
        - {name: shop, url: "http://shop.test", upstream: "%s", unmatched: signed-in, bearer: {audience: gatehouse}, subcomponents: [{name: deals, prefix: /deals, allow: {roles: [boston-sales]}}]}
      roles:
        boston-sales: {business-role: Sales, location: Boston}
      console: {allow: {roles: [boston-sales]}}
      directory:
        sources:
          - {name: hr, csv: {users: people.csv, locations: sites.csv, roles: jobs.csv}, key: EmpID, provision: true, every: %s}
      """;

  @TempDir Path directory;

  @BeforeEach
  void export() throws IOException {
    people(PEOPLE);
    Files.writeString(
        directory.resolve("sites.csv"), "Name,Parent\nBoston,\nBack Bay,Boston\nDenver,\n");
    Files.writeString(directory.resolve("jobs.csv"), "Name,Parent\nSales,\nInside Sales,Sales\n");
  }

  private void people(String text) throws IOException {
    Files.move(
        Files.writeString(directory.resolve("draft"), text),
        directory.resolve("people.csv"),
        StandardCopyOption.ATOMIC_MOVE);
  }

  @Test
  void aNewHireIsInvitedEntersByLocationAndIsOutOnceTheirRowIsGone() throws Exception {
    GreenMail mail = new GreenMail(new ServerSetup(Loopback.freePort(), "127.0.0.1", "smtp"));
    mail.start();
    try (Backend backend = new Backend();
        Product product =
            new Product(
                directory,
                YAML.formatted(backend.url(), "1h")
                    + "  report-to: ops@example.com\nsmtp: {host: 127.0.0.1, tls: none, from: a@example.com, port: "
                    + mail.getSmtp().getPort()
                    + "}")) {
      product.child().awaitOutput("hr: applied: 2 accounts, 2 created");
      Visitor alice = product.visitor();
      String link = product.run("", "user", "invite", "alice").output().strip();
      alice.submit(alice.navigate(link), "password=correct+horse&again=correct+horse");
      assertThat(alice.signIn(SHOP + "/deals", "alice").body()).isEqualTo("ok");
      assertThat(backend.last().get("eid_user")).isEqualTo("alice");
      assertThat(product.run("", "explain", "--user", "bo", "GET", "/deals").output())
          .startsWith("DENY");
      assertThat(alice.get(SHOP + "/.gatehouse/api/people").status()).isEqualTo(404);

      people(PEOPLE + "<i>3;short\n");
      Child bad = product.run("", "sync");
      assertThat(bad.exitCode()).isEqualTo(1);
      assertThat(bad.output())
          .contains("people.csv:4: <i>3: left out: it has 2 cells")
          .doesNotContain("nobody has");
      assertThat(alice.get(SHOP + "/.gatehouse/console/directory").body())
          .contains("people.csv:4", "&lt;i&gt;3");
      product.run("", "sync", "--force");
      assertThat(mail.getReceivedMessages())
          .singleElement()
          .satisfies(
              message -> assertThat(message.getContent().toString()).contains("people.csv:4"));

      people(PEOPLE.replaceFirst("1;alice.*\n", ""));
      assertThat(product.run("", "sync", "--dry-run").output()).contains("disable alice");
      assertThat(alice.get(SHOP + "/deals").status()).isEqualTo(200);
      Child vacated = product.run("", "sync", "hr");
      assertThat(vacated.exitCode()).isZero();
      assertThat(vacated.output()).contains("nobody has the position of the role \"boston-sales\"");
      await().until(() -> alice.get(SHOP + "/").status() == 401);
      assertThat(product.run("", "user", "enable", "alice").output()).contains("no active account");

      people(PEOPLE);
      product.run("", "sync");
      assertThat(alice.navigate(SHOP + "/deals").body()).contains("type=\"password\"");
    } finally {
      mail.stop();
    }
  }

  @Test
  void someoneFromAnExternalProviderGetsTheirPositionAndLosesItOnSchedule() throws Exception {
    try (Backend backend = new Backend();
        FakeProvider provider = new FakeProvider();
        Product product =
            new Product(
                directory,
                YAML.formatted(backend.url(), "1s")
                    + "sign-in: {issuer: \""
                    + provider.url()
                    + "\", client-id: gatehouse, client-secret: s}")) {
      product.child().awaitOutput("2 created");
      Visitor alice = product.visitor();
      provider.signIn(
          alice, SHOP + "/", claims -> claims.claim("preferred_username", "Alice"), Map.of());
      String token =
          "Authorization: Bearer "
              + provider.sign(
                  provider.claims().claim("scope", "read").claim("client_id", "app"),
                  new JWSHeader.Builder(JWSAlgorithm.RS256).type(new JOSEObjectType("at+jwt")));
      await().until(() -> alice.get(SHOP + "/deals").status() == 200);
      assertThat(product.visitor().get(SHOP + "/deals", token).status()).isEqualTo(200);

      people(PEOPLE.replace("Back Bay", "Denver"));
      await().until(() -> alice.get(SHOP + "/deals").status() == 403);
      people(PEOPLE.replaceFirst("1;alice.*\n", ""));
      await().until(() -> alice.get(SHOP + "/").status() == 401);
      assertThat(product.visitor().get(SHOP + "/", token).status()).isEqualTo(401);
      assertThat(provider.signIn(alice, SHOP + "/", claims -> claims, Map.of()).status())
          .isEqualTo(403);

      Visitor guest = product.visitor();
      provider.signIn(
          guest, SHOP + "/", claims -> claims.claim("preferred_username", "guest"), Map.of());
      assertThat(guest.get(SHOP + "/").status()).isEqualTo(200);
      Files.delete(directory.resolve("people.csv"));
      await().until(() -> product.metric("gatehouse_sources_failing") == 1);
    }
  }

  @Test
  void aReloadOfTheClaimNamesReachesTheSessionOfSomeoneInTheDirectory() throws Exception {
    try (Backend backend = new Backend();
        FakeProvider provider = new FakeProvider()) {
      String yaml =
          YAML.formatted(backend.url(), "1h")
                  .replace("allow: {roles: [boston-sales]}}]", "allow: {groups: [buyers]}}]")
              + "sign-in: {issuer: \""
              + provider.url()
              + "\", client-id: gatehouse, client-secret: s, claims: {groups: teams}}";
      try (Product product = new Product(directory, yaml)) {
        product.child().awaitOutput("2 created");
        Visitor alice = product.visitor();
        provider.signIn(
            alice,
            SHOP + "/",
            claims -> claims.claim("teams", "buyers").claim("crews", "guests"),
            Map.of());
        await().until(() -> alice.get(SHOP + "/.gatehouse/console").status() == 200);
        assertThat(alice.get(SHOP + "/deals").status()).isEqualTo(200);
        product.reload(yaml.replace("groups: teams", "groups: crews"));
        assertThat(alice.get(SHOP + "/deals").status()).isEqualTo(403);
      }
    }
  }

  @Test
  void aRunThatIsKilledWhileItWritesChangesNothing() throws Exception {
    people(
        PEOPLE
            + IntStream.range(3, 30_000)
                .mapToObj(n -> "%1$d;u%1$d;F%1$d;L%1$d;;\n".formatted(n))
                .collect(Collectors.joining()));
    Path file =
        Files.writeString(
            directory.resolve("gatehouse.yaml"), YAML.formatted("http://127.0.0.1:1", "1h"));
    try (Child sync =
        new Child(Product.command(List.of(), "sync", "-c", file.toString()), directory)
            .awaitOutput("writing 29999 people")) {
      sync.process().destroyForcibly().waitFor();
      assertThat(sync.output()).doesNotContain("applied");
    }
    try (Store store = Store.open(SettingsLoader.load(file, Map.of()))) {
      assertThat(
              store.number(
                  "SELECT (SELECT COUNT(*) FROM people) + (SELECT COUNT(*) FROM accounts) + (SELECT COUNT(*) FROM trees)"))
          .isZero();
    }
  }
}
