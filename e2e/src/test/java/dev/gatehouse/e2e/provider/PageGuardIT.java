package dev.gatehouse.e2e.provider;

import static dev.gatehouse.e2e.provider.App.ACCOUNT;
import static dev.gatehouse.e2e.provider.App.ISSUER;
import static dev.gatehouse.e2e.provider.App.SHOP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The provider's pages, asked for with the headers of browsers that the tests do not run. */
class PageGuardIT {
  private static final String OPENER_POLICY = "Cross-Origin-Opener-Policy";
  private static final String YAML =
      """
      applications:
        - name: shop
          url: http://shop.test
          upstream: %s
          subcomponents: [{name: all, allow: signed-in}, {name: pay, prefix: /pay, allow: signed-in, mfa: true}]
      users: [{login: alice, password: "${HASH}"}, {login: bob, password: "${HASH}"}]
      console: {allow: {users: [alice]}}
      idp: {issuer: "%s"}
      """;

  /** What Firefox 153 sends for a navigation that a service worker passes on. */
  private static final String[] FIREFOXS_WORKER = {
    "Sec-Fetch-Dest: empty",
    "Sec-Fetch-Mode: same-origin",
    "Sec-Fetch-Site: same-origin",
    "Upgrade-Insecure-Requests: 1",
    "User-Agent: Gecko/20100101 Firefox/153.0"
  };

  @TempDir static Path directory;
  private static Backend backend;
  private static Product product;

  @BeforeAll
  static void start() throws IOException {
    backend = new Backend();
    product = new Product(directory, YAML.formatted(backend.url(), ISSUER));
  }

  @AfterAll
  static void stop() throws Exception {
    product.close();
    backend.close();
  }

  @Test
  void underFirefoxsWorkerPeopleSignInWithBothFactorsButThatOpensNoOtherPage() throws Exception {
    Visitor elsewhere = product.visitor();
    Phone phone = Phone.enrol(elsewhere, elsewhere.signIn(SHOP + "/pay", "bob"), Instant.now());

    // Of two headers with one name, the first counts.
    Visitor firefox = product.visitor(FIREFOXS_WORKER);
    Reply secondFactor = firefox.signIn(SHOP + "/pay", "bob");
    Reply sent = firefox.submit(secondFactor, "code=" + phone.code(Instant.now().plusSeconds(30)));
    assertThat(firefox.follow(sent, next -> false).body()).isEqualTo("ok");

    assertThat(firefox.get(ACCOUNT).body()).contains("hold Shift and reload");
    String token = Phone.all("name=\"_csrf\" value=\"([^\"]+)", secondFactor.body()).get(0);
    assertThat(firefox.post(ACCOUNT, App.form("_csrf", token, "new-codes", "yes")).body())
        .contains("This form has expired");
    assertThat(firefox.post(ACCOUNT, "new-codes=yes", "X-XSRF-TOKEN: " + token).status())
        .isEqualTo(403);
  }

  @Test
  void aBrowserWithoutNoopenerGetsBothPoliciesFromTheProviderAndTheConsole() throws IOException {
    Visitor alice = product.visitor("User-Agent: Firefox/153.0");
    alice.signIn(SHOP + "/", "alice");
    for (String page : List.of(ACCOUNT, ISSUER + "/v2/ui/login", SHOP + "/.gatehouse/console")) {
      Reply reply = alice.get(page);
      assertThat(reply.head().all(OPENER_POLICY)).as(page).containsExactly("same-origin");
      assertThat(reply.header("Cross-Origin-Embedder-Policy")).isEqualTo("require-corp");
    }
  }

  @Test
  void onItsOwnHostASignInCanRunInAPopUpAndTheGuardStillStands(@TempDir Path own) throws Exception {
    String issuer = "http://login.test/oauth";
    try (Product apart = new Product(own, YAML.formatted(backend.url(), issuer))) {
      Visitor alice = apart.visitor();
      Reply form = alice.navigate(issuer + "/v2/ui/account");
      assertThat(form.header(OPENER_POLICY)).isNull();
      Reply account =
          alice.follow(alice.submitPassword(form, "alice", Product.PASSWORD), next -> false);
      assertThat(account.header(OPENER_POLICY)).isEqualTo("same-origin");
      assertThat(alice.get(issuer + "/v2/ui/account", "Sec-Fetch-Dest: empty").status())
          .isEqualTo(403);
      assertThat(apart.child().output()).doesNotContain("the sign-in pages share");
    }
  }
}
