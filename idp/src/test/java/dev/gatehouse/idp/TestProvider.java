package dev.gatehouse.idp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.idp.ProviderLink;
import dev.gatehouse.config.keys.PasswordHash;
import dev.gatehouse.config.observe.AuditEvent;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.core.SignInProof;
import dev.gatehouse.policy.facts.Person;
import jakarta.servlet.Filter;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServlet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestInstanceFactoryContext;
import org.junit.jupiter.api.extension.TestInstancePreConstructCallback;
import org.springframework.mock.web.MockFilterChain;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.security.crypto.bcrypt.BCryptPasswordEncoder;
import org.springframework.util.FileSystemUtils;

/**
 * The provider for one test class: its own SQLite store, a clock that the tests move, and no
 * listener or background thread. Each test makes its own people, and its requests come from an
 * address of their own.
 */
public final class TestProvider
    implements BeforeAllCallback, TestInstancePreConstructCallback, AfterAllCallback {
  public static final String ISSUER = "http://shop.test/oauth";
  public static final String ACCOUNT = ISSUER + Endpoints.ACCOUNT;
  public static final String REDIRECT = "http://127.0.0.1:1/back";
  public static final String PASSWORD = "correct horse";
  private static final String HASH = new BCryptPasswordEncoder(4).encode(PASSWORD);
  private static final String ACCESS_KEY = "the gateway's key";
  private static final String APPLICATIONS =
      "applications: [{name: shop, url: 'http://shop.test', upstream: 'http://backend.test', unmatched: signed-in}]\n";

  private final String yaml;
  private final Map<String, String> files = new HashMap<>();
  private final List<AuditEvent> events = new CopyOnWriteArrayList<>();
  private final AtomicReference<Instant> now = new AtomicReference<>();
  private Path directory;
  private Settings settings;
  private IdpContext context;
  private ProviderWiring wiring;
  private Administration admin;
  private RequestFilters filters;
  private List<Runnable> backgroundTasks;
  private int people;
  private int tests;

  /**
   * In {@code yaml}, ${HASH} is the hash of {@link #PASSWORD} and ${REDIRECT} is {@link #REDIRECT}.
   */
  public TestProvider(String yaml) {
    this.yaml = yaml;
  }

  /** A file beside the configuration, from the next load on. */
  public TestProvider withFile(String name, String text) {
    files.put(name, text);
    return this;
  }

  @Override
  public void beforeAll(ExtensionContext test) throws Exception {
    directory = Files.createTempDirectory("gatehouse-test");
    FileSystemUtils.copyRecursively(
        test.getRoot()
            .getStore(ExtensionContext.Namespace.GLOBAL)
            .computeIfAbsent(Template.class, unused -> Template.make(), Template.class)
            .directory(),
        directory);
    open();
  }

  private void open() throws Exception {
    // An admin's commands go by the system's clock.
    now.set(Instant.now().truncatedTo(ChronoUnit.MINUTES));
    settings = load(yaml);
    context = IdpContext.serving(() -> settings, Store.open(settings), events::add, now::get);
    wiring = new ProviderWiring(context);
    backgroundTasks = wiring.backgroundTasks();
    admin = new Administration(settings, context.store());
  }

  /** A store with its schema and a signing key, which take long to make and no time to copy. */
  private record Template(Path directory) implements AutoCloseable {
    static Template make() {
      TestProvider first = new TestProvider("");
      try {
        first.directory = Files.createTempDirectory("gatehouse-test");
        first.open();
      } catch (Exception e) {
        throw new IllegalStateException(e);
      }
      first.store().close();
      return new Template(first.directory);
    }

    @Override
    public void close() throws IOException {
      FileSystemUtils.deleteRecursively(directory);
    }
  }

  @Override
  public void preConstructTestInstance(TestInstanceFactoryContext unused, ExtensionContext test) {
    tests++;
    events.clear();
  }

  @Override
  public void afterAll(ExtensionContext test) throws IOException {
    if (filters != null) {
      filters.close();
    }
    store().close();
    FileSystemUtils.deleteRecursively(directory);
  }

  /** Reads another configuration, without putting it in force. */
  public Settings load(String text) throws Exception {
    for (Map.Entry<String, String> file : files.entrySet()) {
      Files.writeString(directory.resolve(file.getKey()), file.getValue());
    }
    return SettingsLoader.load(
        Files.writeString(
            directory.resolve("gatehouse.yaml"),
            "data-dir: data\n"
                + APPLICATIONS
                + (("\n" + text).contains("\nusers:") ? "" : "users: []\n")
                + text),
        Map.of("HASH", HASH, "REDIRECT", REDIRECT));
  }

  public void reload(String text) throws Exception {
    Settings next = load(text);
    context.peopleOf(next.users());
    settings = next;
  }

  /** Does once what a server repeats. */
  public void runBackgroundTasks() {
    backgroundTasks.forEach(Runnable::run);
  }

  public IdpContext context() {
    return context;
  }

  public Store store() {
    return context.store();
  }

  public Administration admin() {
    return admin;
  }

  /** Those of the running test. */
  public List<AuditEvent> events() {
    return events;
  }

  public Instant now() {
    return now.get();
  }

  public void pass(Duration time) {
    now.updateAndGet(before -> before.plus(time));
  }

  /** Makes one kind of write fail, such as "DELETE ON sessions", until the result is run. */
  public Runnable refuse(String write) {
    store()
        .sql("CREATE TRIGGER refusal BEFORE " + write + " BEGIN SELECT RAISE(ABORT, 'full'); END")
        .update();
    return () -> store().sql("DROP TRIGGER refusal").update();
  }

  /** Adds someone to the store, and gives their login, which is also their subject. */
  public String newPerson() {
    String login = "p" + ++people;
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
            new PasswordHash("{bcrypt}" + HASH),
            List.of(),
            false,
            ""));
    return login;
  }

  /** Says that this person has given their password just now. */
  public SignInProof proof(String login) {
    return context.proof(context.user(login), "pwd");
  }

  public TestBrowser browser() {
    return new TestBrowser(this);
  }

  public TestBrowser signedIn(String login) {
    TestBrowser browser = browser();
    assertThat(browser.signIn(ACCOUNT, login).body()).contains("Your account");
    return browser;
  }

  /** A client of the configuration, with its secret if it has one. */
  public TestClient client(String id) {
    return new TestClient(
        this, id, wiring.clients().find(id).orElseThrow().secret() == null ? null : PASSWORD);
  }

  /** For a class that is called directly. */
  public PageExchange exchange(String address, Cookie... cookies) {
    MockHttpServletRequest request = new MockHttpServletRequest();
    request.addHeader("X-Real-IP", address);
    request.setCookies(cookies);
    return new PageExchange(context, request, new MockHttpServletResponse());
  }

  /**
   * Adds the gateway's headers, unless the request has its own. Each request takes a millisecond.
   */
  Reply answer(MockHttpServletRequest request) {
    request.addHeader(ProviderLink.ACCESS_HEADER, ACCESS_KEY);
    request.addHeader("X-Real-IP", "192.0.2." + tests);
    pass(Duration.ofMillis(1));
    MockHttpServletResponse response = new MockHttpServletResponse();
    try {
      new MockFilterChain(new HttpServlet() {}, filters()).doFilter(request, response);
    } catch (IOException | ServletException e) {
      throw new IllegalStateException(e);
    }
    return new Reply(response);
  }

  private synchronized Filter[] filters() {
    if (filters == null) {
      filters = wiring.filters(ACCESS_KEY);
    }
    return filters.inOrder().toArray(Filter[]::new);
  }
}
