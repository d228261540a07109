package dev.gatehouse.e2e.provider;

import static dev.gatehouse.e2e.provider.App.ACCOUNT;
import static dev.gatehouse.e2e.provider.App.REDIRECT;
import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import dev.gatehouse.config.keys.PasswordHash;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.e2e.harness.Authority;
import dev.gatehouse.e2e.harness.ClockedProduct;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.FakeProvider;
import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import dev.gatehouse.idp.Administration;
import dev.gatehouse.policy.facts.Person;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.util.FileSystemUtils;

/** A provider under a clock that the tests move forward. Each test makes its own people. */
@ParameterizedClass
@EnumSource(Storage.class)
abstract class OnEachStore {
  private static final AtomicInteger PEOPLE = new AtomicInteger();

  static Backend backend;
  static FakeProvider outside;
  static GreenMail mail;
  static Authority.Issued clientKey;
  static ClockedProduct product;
  static Store store;
  static Administration admin;
  private static Storage.Running running;
  private static Path directory;

  @org.junit.jupiter.params.Parameter Storage storage;

  @BeforeParameterizedClassInvocation
  static void start(Storage storage) throws Exception {
    running = storage.start();
    directory = Files.createTempDirectory("gatehouse-test");
    backend = new Backend();
    outside = new FakeProvider();
    mail = new GreenMail(new ServerSetup(Loopback.freePort(), "127.0.0.1", "smtp"));
    mail.start();
    clientKey = new Authority().issue("job", "EC");
    clientKey.writePem(directory, "job", "plain");
    product =
        new ClockedProduct(
            directory,
            running.yaml()
                + """
                applications:
                  - name: shop
                    url: http://shop.test
                    upstream: "%1$s"
                    unmatched: signed-in
                    bearer: {audience: shop-api}
                    subcomponents: [{name: pay, prefix: /pay, allow: signed-in, mfa: true}]
                smtp: {host: 127.0.0.1, port: %4$s, tls: none, from: "Shop <login@example.com>"}
                users:
                  - {login: alice, password: "${HASH}", email: alice@example.com}
                  - {login: service, password: "${HASH}", groups: [robots]}
                x-web: &web {secret: "${HASH}", redirect-uris: ["%2$s"], grants: [authorization_code, refresh_token]}
                x-outside: &outside {issuer: "%3$s", client-id: gatehouse, client-secret: s}
                idp:
                  registration: true
                  clients:
                    - <<: *web
                      id: wiki
                      audience: shop-api
                      post-logout-redirect-uris: ["http://127.0.0.1:1/bye"]
                      backchannel-logout-uri: "%1$s/wiki-logout"
                    - {<<: *web, id: blog, consent: true, name: "<b>Blog</b>", backchannel-logout-uri: "%1$s/blog-logout"}
                    - {<<: *web, id: bank, mfa: true, grants: [authorization_code, device_code]}
                    - {id: tv, grants: [device_code, refresh_token]}
                    - {id: script, secret: "${HASH}", grants: [password, refresh_token], audience: shop-api}
                    - {id: shop-api, secret: "${HASH}", grants: [token-exchange], audience: [stock, mail], scopes: [openid, profile, email]}
                    - id: job
                      secret: "${HASH}"
                      grants: [client_credentials, "urn:ietf:params:oauth:grant-type:jwt-bearer"]
                      scopes: [openid, read, write, client.create]
                      audience: shop-api
                      certificates: job.pem
                      acts-for: {groups: [robots]}
                  upstreams:
                    - {name: plain, oidc: *outside}
                    - {name: mailed, oidc: *outside, link-by-email: true}
                    - {name: open, oidc: *outside, provision: true, groups: [guests], claims: {groups: teams}}
                """
                    .formatted(backend.url(), REDIRECT, outside.url(), mail.getSmtp().getPort()));
    outside.follow(product.clock());
    store = Store.open(product.settings());
    admin = new Administration(product.settings(), store);
  }

  @AfterParameterizedClassInvocation
  static void stop() throws Exception {
    if (product == null) {
      return; // PostgreSQL is not installed.
    }
    for (AutoCloseable part : List.of(store, product, outside, backend, running)) {
      part.close();
    }
    mail.stop();
    product = null;
    FileSystemUtils.deleteRecursively(directory);
  }

  static App app(String id) {
    return new App(product.visitor(), id, id.equals("tv") ? null : Product.PASSWORD);
  }

  static String newPerson() {
    String login = "p" + PEOPLE.incrementAndGet();
    admin.add(
        new User(
            new Person(
                login,
                "Pat van Dijk",
                login + "@example.com",
                List.of("sales"),
                Map.of(),
                Map.of()),
            "Pat",
            "van Dijk",
            new PasswordHash("{bcrypt}" + Product.HASH),
            List.of(),
            false,
            ""));
    return login;
  }

  static Visitor signedIn(String login) throws IOException {
    Visitor person = product.visitor();
    assertThat(person.signIn(ACCOUNT, login).body()).contains("Your account");
    return person;
  }

  static Phone enrol(Visitor person) throws Exception {
    Phone phone = Phone.enrol(person, person.navigate(App.ISSUER + "/v2/ui/enrol"), now());
    product.pass(Duration.ofSeconds(30));
    return phone;
  }

  static Instant now() {
    return product.clock().instant();
  }

  static Reply follow(Visitor person, Reply reply) throws IOException {
    return person.follow(reply, next -> next.startsWith(REDIRECT));
  }

  static Reply press(Visitor person, String url, String... fields) throws IOException {
    return follow(person, person.submit(person.navigate(url), App.form(fields)));
  }
}
