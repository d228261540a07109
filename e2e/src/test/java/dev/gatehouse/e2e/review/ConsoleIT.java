package dev.gatehouse.e2e.review;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.e2e.harness.Chromium;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.e2e.harness.Redis;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.FakeProvider;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;

class ConsoleIT {
  private static final String SHOP = "http://shop.test";
  private static final String CONSOLE = SHOP + "/.gatehouse/console";
  private static final String MARKUP = "<img src=x onerror=alert(1)>";
  private static final String YAML =
      """
      applications:
        - name: shop
          url: %s
          upstream: %s
          bearer: {audience: shop}
          public-extensions: [css]
          subcomponents:
            - {name: home, exact: /, allow: anyone}
            - {name: customers, prefix: /customers, allow: [{roles: [staff], methods: [GET]}, {roles: [admin]}], deny: {groups: [contractors]}}
            - {name: reports, prefix: /customers/reports, allow: {roles: [admin], when: "user.attributes.department == 'finance'"}, mfa: true}
            - {name: "<b>odd</b>", prefix: "/<i>odd", allow: {roles: [admin]}}
            - {name: deletions, pattern: delete, allow: {roles: [admin]}}
            - {name: slow, prefix: /slow, allow: anyone, rate-limit: {requests: 1, per: 1h}}
        - {name: hr, url: "http://hr.test", upstream: "%2$s", unmatched: signed-in}
      roles:
        staff: {groups: [sales]}
        admin: {users: [alice], includes: [staff]}
      users:
        - {login: alice, password: "${HASH}", name: Alice Example, email: alice@example.com}
        - {login: bob, password: "${HASH}", name: Bob Example, groups: [sales]}
        - {login: "%3$s", password: "${HASH}", name: "<b>Eve", groups: [contractors, "<i>"]}
      idp: {clients: [{id: script, secret: "${HASH}", grants: [password], audience: shop}]}
      console: {allow: {roles: [admin]}, application: shop}
      """;

  @TempDir Path directory;

  @Test
  void anAdminFindsOutWhyAndEndsASessionAndMarkupStaysText() throws Exception {
    try (Chromium browser = new Chromium(false);
        Backend backend = new Backend();
        Product product =
            new Product(
                directory, YAML.formatted("\"http://localhost:${PORT}\"", backend.url(), MARKUP))) {
      String shop = "http://localhost:" + product.port();
      String console = shop + "/.gatehouse/console";
      Visitor eve = product.visitor();
      Visitor bob = product.visitor();
      bob.signIn(shop + "/customers", "bob");
      for (int i = 0; i < 9; i++) {
        bob.get(shop + "/customers/" + i + (i < 2 ? "/delete" : ""));
      }
      eve.signIn(shop + "/customers", MARKUP);
      Reply denied = eve.navigate(shop + "/%3Ci%3Eodd/%3Cimg%3E?token=hush");
      assertThat(denied.body()).contains(denied.header("X-Request-Id"));

      ChromeDriver driver = browser.driver();
      driver.get(console);
      browser.signIn("alice", Product.PASSWORD);
      browser.sees("#denied", "4 denied");
      browser.sees("#allowed", "8 allowed");
      Map<String, String> pages = new LinkedHashMap<>(Map.of("overview", driver.getCurrentUrl()));
      driver.findElement(By.linkText("Decisions")).click();
      pages.put("decisions", driver.getCurrentUrl());
      driver.findElement(By.name("q")).sendKeys(denied.header("X-Request-Id"), Keys.ENTER);
      browser.sees("#verdict", "DENY No grant of subcomponent \"<b>odd</b>\" holds.");
      pages.put("decision", driver.getCurrentUrl());
      driver.findElement(By.linkText("Applications")).click();
      pages.put("applications", driver.getCurrentUrl());
      driver.findElement(By.cssSelector(".tree .tree a")).click();
      driver.findElement(By.name("user")).sendKeys("alice");
      driver.findElement(By.name("mfa")).click();
      driver.findElement(By.name("attributes")).sendKeys("department=finance", Keys.ENTER);
      browser.sees("#verdict", "ALLOW Subcomponent \"reports\" allows it.");
      pages.put("explain", driver.getCurrentUrl());
      pages.put("people", console + "/people");
      pages.put("directory", console + "/directory");
      pages.put("sessions", console + "/sessions");

      for (Map.Entry<String, String> page : pages.entrySet()) {
        driver.get(page.getValue());
        assertThat(driver.findElements(By.cssSelector("img, i, b, script")))
            .as(page.getKey())
            .isEmpty();
        assertThat(driver.getPageSource()).doesNotContain("hush", "$2a$");
        for (String look : List.of("light", "dark", "phone")) {
          browser.emulate(look.equals("phone") ? 375 : 1000, look.equals("dark"));
          WebElement html = driver.findElement(By.tagName("html"));
          assertThat(html.getDomProperty("scrollWidth"))
              .as("%s overflows", page.getKey())
              .isEqualTo(html.getDomProperty("clientWidth"));
          browser.screenshot("console-" + page.getKey() + "-" + look);
        }
      }
      assertThat(driver.findElement(By.tagName("table")).getText()).contains(MARKUP);
      driver.findElement(By.xpath("//tr[td/strong='bob']//button[.='End']")).click();
      browser.sees("[role=status]", "That has ended.");
      assertThat(bob.navigate(shop + "/customers").body()).contains("name=\"password\"");
      assertThat(eve.get(shop + "/customers").status()).isEqualTo(403);
      product.child().awaitOutput("\"reason\":\"session_ended\"");
    }
  }

  @Test
  void itIsGuardedAndOffUnlessAllowed() throws Exception {
    try (Backend backend = new Backend();
        Product product = new Product(directory, YAML.formatted(SHOP, backend.url(), "eve"))) {
      Visitor alice = product.visitor();
      Visitor bob = product.visitor();
      assertThat(alice.get(CONSOLE + "/people").status()).isEqualTo(401);
      assertThat(bob.signIn(CONSOLE, "bob").status()).isEqualTo(403);
      assertThat(alice.signIn(CONSOLE, "alice").header("Content-Security-Policy"))
          .startsWith("default-src 'none'")
          .doesNotContain("script-src");
      assertThat(alice.navigate("http://hr.test/.gatehouse/console").status()).isEqualTo(404);
      assertThat(alice.get(CONSOLE, "Sec-Fetch-Dest: empty").refusal())
          .isEqualTo("403 cross_origin");
      assertThat(alice.post(CONSOLE + "/sessions", "subject=bob").refusal())
          .isEqualTo("403 cross_origin");
      assertThat(alice.get(CONSOLE + "/sessions").body()).contains("<strong>bob");
      assertThat(alice.get(CONSOLE + "/explain?url=http://shop.test/customers&user=bob").body())
          .contains("ALLOW");
      String token =
          bob.post(
                  SHOP + "/oauth/v2/token",
                  "grant_type=password&client_id=script&client_secret=correct+horse&username=alice&password=correct+horse")
              .json()
              .get("access_token")
              .asString();
      assertThat(product.visitor().get(CONSOLE, "Authorization: Bearer " + token).status())
          .isEqualTo(401);
      bob.get(SHOP + "/slow");
      assertThat(
              alice
                  .get(CONSOLE + "/decisions?q=" + bob.get(SHOP + "/slow").header("X-Request-Id"))
                  .body())
          .contains("rate_limited");

      Files.writeString(product.file(), "users: 1\n", StandardOpenOption.APPEND);
      await().until(() -> alice.get(CONSOLE).body().contains("Reload failed"));
      product.reload(YAML.formatted(SHOP, backend.url(), "eve").replaceFirst("console: .*", ""));
      assertThat(alice.get(CONSOLE).status()).isEqualTo(404);
    }
  }

  @Test
  void oneNodeListsAndEndsTheSessionsOfAnother() throws Exception {
    try (Redis redis = new Redis(directory);
        FakeProvider provider = new FakeProvider()) {
      String yaml =
          """
          applications: [{name: shop, url: "http://shop.test", upstream: "%1$s", unmatched: signed-in}]
          sign-in: {issuer: "%1$s", client-id: gatehouse, userinfo: false}
          cluster: {redis: "%2$s", secret: 0123456789abcdef0123456789abcdef}
          console: {allow: {users: [alice]}}
          """
              .formatted(provider.url(), redis.url());
      try (Product one = new Product(Files.createDirectory(directory.resolve("one")), yaml);
          Product two = new Product(Files.createDirectory(directory.resolve("two")), yaml)) {
        Visitor alice = one.visitor();
        Visitor bob = two.visitor();
        provider.signIn(alice, CONSOLE, claims -> claims, Map.of());
        provider.signIn(
            bob,
            SHOP + "/",
            claims -> claims.subject("b-17").claim("preferred_username", "bob"),
            Map.of());
        assertThat(bob.get(SHOP + "/").status()).isEqualTo(200);
        Reply list = alice.navigate(CONSOLE + "/sessions?q=bob");
        assertThat(list.body()).contains("<strong>bob");
        assertThat(
                alice
                    .follow(
                        alice.submit(
                            new Reply(
                                list.head(),
                                list.body()
                                    .substring(list.body().indexOf("<table"))
                                    .getBytes(UTF_8)),
                            ""),
                        next -> false)
                    .body())
            .doesNotContain("<strong>bob");
        await().until(() -> bob.get(SHOP + "/").status() == 401);
      }
    }
  }
}
