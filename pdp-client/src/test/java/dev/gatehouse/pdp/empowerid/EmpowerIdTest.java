package dev.gatehouse.pdp.empowerid;

import static dev.gatehouse.pdp.ScriptedServer.expect;
import static dev.gatehouse.pdp.ScriptedServer.question;
import static dev.gatehouse.pdp.ScriptedServer.reply;
import static dev.gatehouse.pdp.ScriptedServer.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Iterables;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.decisionpoints.DecisionPointSettings;
import dev.gatehouse.config.values.Origin;
import dev.gatehouse.config.yaml.LoadedFiles;
import dev.gatehouse.pdp.Answer;
import dev.gatehouse.pdp.ProtocolClient;
import dev.gatehouse.pdp.ScriptedServer;
import dev.gatehouse.policy.path.RequestPath;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Mono;
import tools.jackson.databind.json.JsonMapper;

class EmpowerIdTest {
  private static final String GUID = "00000000-0000-0000-0000-00000000000a";
  private static final String OTHER = GUID.replace('a', 'b');
  private static final String NOT_FOUND = "{\"Error\": \"Not found\"}";

  @RegisterExtension final ScriptedServer scripted = new ScriptedServer();
  private final Map<String, String> replies =
      new ConcurrentHashMap<>(
          Map.of(
              "ProtectedApplicationResource_SetWamShortIDs", "{\"Error\": \"Empty model\"}",
              "GetServiceProviders",
                  rows(
                      "[1, \"%s\", 0, 0, 0, \"https://shop.test/a?b\", 0], [{}, \"other\"], []"
                          .formatted(GUID.toUpperCase(Locale.ROOT))),
              "GetApplications", rows("[10, 0, \"1\", 0, 0, \"true\", 0, 0, 0]"),
              "GetPages", rows("[100, 10, null, \"admin\", \"\", \"g\", false]"),
              "GetRBACRights", rows("[100, 7], [999, {}, 3]")));
  private final List<Pull> pulls = new CopyOnWriteArrayList<>();
  private final Disposable.Swap pulling = Disposables.swap();
  private ProtocolClient client;
  private EmpowerId server;
  private Settings settings;

  private static String rows(String rows) {
    return "{\"Errors\": null, \"Results\": [" + rows + "]}";
  }

  @BeforeEach
  void start() throws Exception {
    scripted.on(
        "/token",
        call -> reply(200, "{\"access_token\": \"t" + tokens() + "\", \"expires_in\": 400}"));
    scripted.on(
        "/results",
        call ->
            reply(
                200,
                replies.get(
                    call.json().get("storedProcedure").asString().replace("ReverseProxy_", ""))));
    scripted.on("/access", 200, "true");
    settings =
        SettingsLoader.load(
            Path.of("test.yaml"),
            """
        sign-in: {issuer: "https://sso.test", client-id: c, client-secret: s}
        decision-points:
          e:
            empowerid: {token-endpoint: "${U}/token", results-endpoint: "${U}/results", access-endpoint: "${U}/access", api-key: k,
              service-person: {login: proxy, password: "p:ä"}, service-providers: ["${G}", "${H}"], upstream: "http://127.0.0.1:1"}
        """,
            Map.of("U", scripted.url(), "G", GUID, "H", OTHER),
            new LoadedFiles());
    DecisionPointSettings point = settings.decisionPoints().points().get(0);
    client = new ProtocolClient(scripted.connect(point));
    server = client.empowerId();
  }

  @AfterEach
  void stop() {
    pulling.dispose();
  }

  private int tokens() {
    return scripted.calls("/token").size();
  }

  private Mono<Answer> check(String login) {
    return client.ask(question(login, "page-guid"), "r");
  }

  /** Waits for the pull that is under way, and tells whether it was good. */
  private boolean pulled(Runnable trigger) {
    int good = pulls.size();
    double failed =
        scripted.calls("/results").isEmpty() ? 0 : scripted.count("pulls", "result", "failed");
    trigger.run();
    until(() -> pulls.size() > good || scripted.count("pulls", "result", "failed") > failed);
    return pulls.size() > good;
  }

  private boolean firstPull() {
    return pulled(() -> pulling.update(server.pulls(null).subscribe(pulls::add)));
  }

  /**
   * Moves the clock by seconds, as the next pull is scheduled on another thread, until a call is
   * made.
   */
  private void untilNextPull() {
    int before = scripted.calls("/results").size();
    until(
        () -> {
          scripted.pass(Duration.ofSeconds(1));

          return scripted.calls("/results").size() > before;
        });
  }

  /** After a good pull, most of the five minutes can pass in one step. */
  private void untilScheduledPull() {
    scripted.pass(Duration.ofSeconds(290));
    untilNextPull();
  }

  @Test
  void aLiveCheckSendsThePersonAsDataAndIsKeptForTwoMinutes() {
    String login = "a\", \"page\": \"other";
    expect(check(login), Answer.YES);
    assertThat(scripted.calls("/access").get(0).json())
        .isEqualTo(JsonMapper.shared().valueToTree(Map.of("person", login, "page", "page-guid")));
    assertThat(scripted.calls("/token").get(0).headers().get("Authorization"))
        .isEqualTo("Basic cHJveHk6cDrDpA==");
    assertThat(scripted.calls("/token").get(0).body())
        .isEqualTo("client_id=c&client_secret=s&grant_type=password");
    scripted.on("/access", 200, "false");
    scripted.pass(Duration.ofSeconds(89));
    expect(check(login), Answer.YES);
    scripted.pass(Duration.ofSeconds(31));
    expect(check(login), Answer.NO);
    assertThat(tokens()).isOne();
  }

  @ParameterizedTest
  @ValueSource(strings = {"Person not found: true", "\"true\"", "True", "", "{\"allowed\": true}"})
  void anyOtherReplyNeitherAllowsNorShutsOthersOut(String body) {
    scripted.on("/access", 200, body);
    IntStream.range(0, 12).forEach(i -> expect(check("ghost"), Answer.UNAVAILABLE));
    scripted.on("/access", 200, "true");
    expect(check("ghost"), Answer.YES);
  }

  @Test
  void theTokenIsRenewedEarly() {
    expect(check("a"), Answer.YES);
    scripted.pass(Duration.ofSeconds(299));
    expect(check("b"), Answer.YES);
    assertThat(tokens()).isOne();
    scripted.pass(Duration.ofSeconds(2));
    until(
        () -> {
          expect(check(UUID.randomUUID().toString()), Answer.YES);
          return Iterables.getLast(scripted.calls("/access"))
              .headers()
              .get("Authorization")
              .equals("Bearer t2");
        });
    assertThat(tokens()).isEqualTo(2);
  }

  @Test
  void theTokenIsRenewedOnceAfterA401() {
    scripted.on(
        "/access",
        call -> reply(call.headers().get("Authorization").equals("Bearer t2") ? 200 : 401, "true"));
    expect(check("a"), Answer.YES);
    scripted.on("/access", 401, "true");
    expect(check("b"), Answer.UNAVAILABLE);
    assertThat(List.of(tokens(), scripted.calls("/access").size())).containsExactly(3, 4);
  }

  @Test
  void aPullMakesTheFiveCallsAndComesAgainAfterFiveMinutes() {
    assertThat(firstPull()).isTrue();
    assertThat(scripted.calls("/results"))
        .extracting(call -> call.json().get("parameters").asString())
        .containsExactly("{}", "{}", "{\"inputParams\":\"1\"}", "{\"inputParams\":\"10\"}", "{}");
    assertThat(pulls.get(0).serviceProviders)
        .containsExactly(
            new ServiceProvider(
                GUID,
                new Origin(true, "shop.test", 443),
                List.of(true),
                List.of(new Page("100", "", "admin", "", "g", false))));
    assertThat(pulls.get(0).rights.to("100")).accepts("7", "7.0").rejects("8", "07", "");
    assertThat(pulled(this::untilScheduledPull)).isTrue();
    assertThat(Duration.between(pulls.get(0).began(), pulls.get(1).began()))
        .isBetween(Duration.ofMinutes(5), Duration.ofMinutes(6));
  }

  @Test
  void notFoundMeansNoPagesOnlyUntilThereHaveBeenSome() {
    String pages = replies.put("GetPages", NOT_FOUND);
    assertThat(firstPull()).isTrue();
    replies.put("GetPages", pages);
    assertThat(pulled(this::untilScheduledPull)).isTrue();
    replies.put("GetPages", NOT_FOUND);
    assertThat(pulled(this::untilScheduledPull)).isFalse();
    assertThat(pulled(() -> pulling.update(server.pulls(pulls.get(1)).subscribe(pulls::add))))
        .as("after a reload")
        .isFalse();
    replies.put("GetPages", rows(""));
    assertThat(pulled(this::untilNextPull)).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      GetPages | {"Error": "Timeout expired"}
      GetPages | {"Errors": ["deadlock"], "Results": []}
      GetPages | {"Results": [], "Errors": "deadlock"}
      GetPages | {"Errors": null, "Results": null}
      GetPages | {"Errors": null, "Results": [[100, 10, "", "/a", "", "g", false]
      GetPages | {"Results": [[100, 10, "", "/a", "", "g", false]], "Results": []}
      GetPages | {"Results": []} {}
      GetPages | {"Results": [{"id": 100}]}
      GetPages | {"Results": [[100, 10, "", "/a", "", "g"]]}
      GetPages | {"Results": [[100, null, "", "/a", "", "g", false]]}
      GetPages | {"Results": [[100, 10, "", ["/a"], "", "g", false]]}
      GetPages | {"Results": [[100, 10, "", "/a", "", "g", "maybe"]]}
      GetPages | {"Results": [[100, 10, "", false, "", "g", false]]}
          GetApplications | {"Results": [[10, 0, 1, 0, 0, true, 0, 0, 0], [11]]}
          GetApplications | {"Results": [[10, 0, 1, 0, 0, true, 0, 0, 0], [11, 0, null, 0, 0, true, 0, 0, 0]]}
          GetPages | <html>
      GetPages | ``
      GetApplications | {"Results": [[10, 0, 1, 0, 0, 2, 0, 0, 0]]}
      GetServiceProviders | {"Results": []}
      GetServiceProviders | {"Results": [[1, "00000000-0000-0000-0000-00000000000a", 0, 0, 0, "shop.test", 0]]}
      GetRBACRights | {"Results": [[100]]}
      GetApplications | {"Results": [[10, 0, 1, 0, 0, true, 0, 0, 0], [10, 0, 1, 0, 0, false, 0, 0, 0]]}
      ProtectedApplicationResource_SetWamShortIDs | {"Error": "denied"}
      """)
  void aMalformedReplyFailsTheWholePull(String procedure, String reply) {
    replies.put(procedure, reply);
    assertThat(firstPull()).isFalse();
  }

  @Test
  void aReplyReadsTheSameWhereverItIsCut() {
    List<List<String>> seen = new ArrayList<>();
    ResultsReader reader =
        new ResultsReader(Procedure.PAGES, row -> seen.add(new ArrayList<>(row.cells())));
    for (byte piece :
        ("\uFEFF" + rows("[12345, \"zoë\", null, [1, [2]], true], []")).getBytes(UTF_8)) {
      reader.feed(new byte[] {piece});
    }
    assertThat(reader.finish()).isEqualTo(ResultsReader.Ending.ROWS);
    assertThat(seen).containsExactly(Arrays.asList("12345", "zoë", "", null, "true"), List.of());
  }

  @Test
  void repliesAreBoundedInRowsAndBytes() {
    byte[] tooManyRows = rows("[],".repeat(100_000) + "[]").getBytes(UTF_8);
    assertThatThrownBy(() -> new ResultsReader(Procedure.PAGES, row -> {}).feed(tooManyRows))
        .hasMessageContaining("too many rows");
    assertThatThrownBy(() -> new ResultsReader(Procedure.PAGES, row -> {}).feed(new byte[33 << 20]))
        .hasMessageContaining("too long");
  }

  private Catalog catalog(String... guids) {
    return Catalog.of(
        Iterables.getLast(pulls),
        "e",
        Set.of(guids),
        settings.decisionPoints().pulled().get("e"),
        List.of());
  }

  @Test
  void aServiceProviderThatVanishesKeepsItsAddressClosed() {
    String one = "[1, \"%s\", 0, 0, 0, \"https://shop.test\", 0]".formatted(GUID);
    replies.put(
        "GetServiceProviders",
        rows(one + ", [2, \"%s\", 0, 0, 0, \"https://shop.test:8443\", 0]".formatted(OTHER)));
    assertThat(firstPull()).isTrue();
    replies.put("GetServiceProviders", rows(one));
    assertThat(pulled(this::untilScheduledPull)).isTrue();
    assertThat(catalog(GUID, OTHER).applications()).hasSize(2);
    assertThat(catalog(GUID, OTHER).problems())
        .singleElement()
        .asString()
        .startsWith("https://shop.test:8443 is closed");
    assertThat(
            List.of(pulls.get(1).covers(Set.of(OTHER)), pulls.get(1).covers(Set.of(OTHER, "new"))))
        .containsExactly(true, false);
  }

  @Test
  void whatProtectsNothingIsToldAndOtherSpellingsStillProtect() throws Exception {
    replies.put("GetPages", rows(""));
    assertThat(firstPull()).isTrue();
    assertThat(catalog(GUID).cautions())
        .containsExactly("https://shop.test has no pages, so all of it is open to anyone");
    replies.put(
        "GetPages",
        rows(
            "[1, 10, null, null, null, \"g\", false], [2, \"10 \", \"~/a\", null, null, \"g\", false], [3, 10, null, null, \"(?i)^/A\", \"g\", false]"));
    assertThat(pulled(this::untilScheduledPull)).isTrue();
    assertThat(catalog(GUID).cautions())
        .singleElement()
        .asString()
        .endsWith("protect nothing: [1]");
    assertThat(catalog(GUID).applications().get(0).rules().matching(RequestPath.parse("/a", false)))
        .containsExactlyInAnyOrder("page 2", "page 3");
  }

  @Test
  void aLiveCheckWithoutAGuidClosesItsApplication() {
    replies.put("GetPages", rows("[100, 10, null, \"admin\", \"\", \"\", true]"));
    assertThat(firstPull()).isTrue();

    assertThat(catalog(GUID).problems())
        .singleElement()
        .asString()
        .contains("is closed", "a live check needs one");
  }

  @Test
  void anAddressHasOneOwner() {
    String site = "[%s, \"%s\", 0, 0, 0, \"https://shop.test\", 0]";
    replies.put(
        "GetServiceProviders", rows(site.formatted(1, GUID) + "," + site.formatted(2, OTHER)));
    assertThat(firstPull()).isTrue();

    assertThat(catalog(GUID, OTHER).problems())
        .singleElement()
        .asString()
        .contains("is closed: several service providers");
    assertThat(
            Catalog.of(
                    pulls.get(0),
                    "e",
                    Set.of(OTHER),
                    settings.decisionPoints().pulled().get("e"),
                    catalog(GUID).applications())
                .applications())
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"400, t", "500, t", "200, 'a b'"})
  void withoutAUsableTokenNothingIsAsked(int status, String token) {
    scripted.on("/token", status, "{\"access_token\": \"" + token + "\"}");

    expect(check("a"), Answer.UNAVAILABLE);
    assertThat(scripted.calls("/access")).isEmpty();
  }
}
