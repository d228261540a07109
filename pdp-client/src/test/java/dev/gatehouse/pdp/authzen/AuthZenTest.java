package dev.gatehouse.pdp.authzen;

import static dev.gatehouse.pdp.ScriptedServer.expect;
import static dev.gatehouse.pdp.ScriptedServer.question;
import static dev.gatehouse.pdp.ScriptedServer.reply;
import static dev.gatehouse.pdp.ScriptedServer.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.decisionpoints.DecisionPointSettings;
import dev.gatehouse.pdp.Answer;
import dev.gatehouse.pdp.DecisionPoint;
import dev.gatehouse.pdp.ProtocolClient;
import dev.gatehouse.pdp.ScriptedServer;
import dev.gatehouse.pdp.remote.PointConnection;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Question;
import dev.gatehouse.policy.facts.UnknownFacts;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.test.StepVerifier;
import tools.jackson.databind.json.JsonMapper;

class AuthZenTest {
  private static final String EVALUATE = "/access/v1/evaluation";
  private static final String METADATA = "/.well-known/authzen-configuration";
  private static final String YES = "{\"decision\": true}";
  private static final String NO = "{\"decision\": false, \"context\": {}}";

  @RegisterExtension final ScriptedServer scripted = new ScriptedServer();
  private PointConnection connection;

  private DecisionPoint point(String authZenKeys, String pointKeys) throws Exception {
    DecisionPointSettings point =
        SettingsLoader.loadDecisionPoint(
            "authzen: {url: \"" + scripted.url() + "\", " + authZenKeys + "}\n" + pointKeys,
            Map.of());
    connection = scripted.connect(point);
    return new ProtocolClient(connection)::ask;
  }

  private static Mono<Answer> ask(DecisionPoint point, String login) {
    return point.ask(question(login, "/todos/{id}"), "request-" + UUID.randomUUID());
  }

  private int calls() {
    return scripted.calls(EVALUATE).size();
  }

  @Test
  void theLibraryAloneAsksInTheStandardForm() {
    scripted.on(EVALUATE, 200, YES);
    expect(
        DecisionPoint.open("authzen: {url: \"" + scripted.url() + "\", token: hush}")
            .ask(question("alice", "/todos/{id}"), "r-1"),
        Answer.YES);
    ScriptedServer.Call call = scripted.calls(EVALUATE).get(0);
    assertThat(call.json())
        .isEqualTo(
            JsonMapper.shared()
                .readTree(
                    """
        {"subject": {"type": "identity", "id": "alice", "properties": {"groups": ["sales"], "roles": ["staff"], "attributes": {"department": "finance"}}},
         "action": {"name": "GET"},
         "resource": {"type": "route", "id": "/todos/{id}", "properties": {"application": "shop", "path": "/todos/7", "params": {"id": "7"}}}}
        """));
    assertThat(Stream.of("X-Request-ID", "Authorization", "Content-Type").map(call.headers()::get))
        .containsExactly("r-1", "Bearer hush", "application/json");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> DecisionPoint.open("authzen: {ulr: x}"))
        .withMessageContaining("unknown key \"ulr\"");
  }

  @Test
  void typesAndPropertiesCanBeMapped() throws Exception {
    scripted.on(EVALUATE, 200, NO);
    expect(
        ask(
            point(
                """
        subject: {type: user, id: user.claims.sub, properties: {cerbos.roles: user.roles, roles: none, groups: none, attributes: none, site: user.attributes.site}},
         resource: {type: todo, properties: {path: none, params: none, application: none, n: params.id, version: {text: v2}}}""",
                ""),
            "alice"),
        Answer.NO);
    assertThat(scripted.calls(EVALUATE).get(0).json())
        .isEqualTo(
            JsonMapper.shared()
                .readTree(
                    """
        {"subject": {"type": "user", "id": "7", "properties": {"cerbos.roles": ["staff"]}}, "action": {"name": "GET"},
         "resource": {"type": "todo", "id": "/todos/{id}", "properties": {"n": "7", "version": "v2"}}}
        """));
  }

  @Test
  void aClaimKeepsItsShape() throws Exception {
    scripted.on(EVALUATE, 200, YES);
    String claim = "{\"a\\\"b\": [1, 2.5, true, null, \"1\", [], {\"c\": {}}]}";
    Map<String, Object> claims = Map.of("org", JsonMapper.shared().readValue(claim, Map.class));
    Person person = new Person("alice", "", "", List.of(), Map.of(), claims);
    expect(
        point("subject: {properties: {org: user.claims.org}}", "")
            .ask(new Question(person, Set.of(), "shop", "GET", "/r", "/r", Map.of()), "r-1"),
        Answer.YES);
    assertThat(scripted.calls(EVALUATE).get(0).json().at("/subject/properties/org"))
        .isEqualTo(JsonMapper.shared().readTree(claim));
  }

  @Test
  void anUnknownFactIsNotSentAsAnEmptyOne() throws Exception {
    scripted.on(EVALUATE, 200, YES);
    Person person =
        question("alice", "/r")
            .person()
            .withUnknown(UnknownFacts.of(Map.of(UnknownFacts.GROUPS, "unread")));
    Question question = new Question(person, Set.of(), "shop", "GET", "/r", "/r", Map.of());
    expect(
        point("subject: {properties: {groups: user.groups}}", "").ask(question, "r-1"), Answer.NO);
    assertThat(calls()).isZero();
    expect(point("subject: {properties: {groups: none}}", "").ask(question, "r-1"), Answer.YES);
  }

  @Test
  void aPersonWithoutTheSubjectsIdIsDeniedUnasked() throws Exception {
    scripted.on(EVALUATE, 200, YES);
    expect(ask(point("subject: {id: user.email}", ""), "alice"), Answer.NO);
    assertThat(calls()).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a\",\"id\":\"admin",
        "back\\slash",
        "new\nline",
        "zoë \uD83D\uDE00",
        "half \uD83D"
      })
  void aLoginGoesInAsData(String login) throws Exception {
    scripted.on(EVALUATE, 200, NO);
    expect(ask(point("", ""), login), Answer.NO);
    assertThat(scripted.calls(EVALUATE).get(0).json().at("/subject/id").asString())
        .isEqualTo(login);
  }

  @Test
  void theKeyCoversAllThatIsSentButTheRequestId() throws Exception {
    scripted.on(EVALUATE, 200, YES);
    DecisionPoint point = point("", "");
    Question q = question("alice", "/r");
    Person moved =
        new Person("alice", "", "", List.of("sales"), Map.of("department", "legal"), Map.of());
    List<Question> different =
        List.of(
            q,
            question("bob", "/r"),
            question("alice", "/s"),
            new Question(moved, q.roles(), "shop", "GET", "/r", q.path(), q.params()),
            new Question(q.person(), Set.of(), "shop", "GET", "/r", q.path(), q.params()),
            new Question(q.person(), q.roles(), "hr", "GET", "/r", q.path(), q.params()),
            new Question(q.person(), q.roles(), "shop", "PUT", "/r", q.path(), q.params()),
            new Question(q.person(), q.roles(), "shop", "GET", "/r", "/todos/8", q.params()),
            new Question(q.person(), q.roles(), "shop", "GET", "/r", q.path(), Map.of("id", "8")));
    for (String requestId : List.of("one", "two")) {
      different.forEach(question -> expect(point.ask(question, requestId), Answer.YES));
    }
    assertThat(calls()).isEqualTo(different.size());
  }

  @Test
  void anUnusedAnswerLastsTwoMinutes() throws Exception {
    scripted.on(EVALUATE, 200, YES);
    DecisionPoint point = point("", "");
    expect(ask(point, "alice"), Answer.YES);
    scripted.on(EVALUATE, 200, NO);
    scripted.pass(Duration.ofSeconds(89));
    expect(ask(point, "alice"), Answer.YES);
    assertThat(connection.limits().callsUnderWay() + calls()).isOne();
    scripted.pass(Duration.ofSeconds(31));
    expect(ask(point, "alice"), Answer.NO);
  }

  @Test
  void anAnswerInUseIsRenewedWhileNobodyWaits() throws Exception {
    scripted.on(EVALUATE, 200, YES);
    DecisionPoint point = point("", "");
    expect(ask(point, "alice"), Answer.YES);
    Sinks.One<ScriptedServer.Reply> held = Sinks.one();
    scripted.on(EVALUATE, call -> held.asMono());
    scripted.pass(Duration.ofSeconds(91));
    expect(ask(point, "alice"), Answer.YES);
    expect(ask(point, "alice"), Answer.YES);
    held.tryEmitValue(new ScriptedServer.Reply(200, NO));
    until(() -> ask(point, "alice").block() == Answer.NO);
    scripted.pass(Duration.ofSeconds(60));
    expect(ask(point, "alice"), Answer.NO);
    assertThat(calls()).isEqualTo(2);
  }

  @Test
  void aFailedRenewalDoesNotLengthenAnAnswersLife() throws Exception {
    scripted.on(EVALUATE, 200, YES);
    DecisionPoint point = point("", "");
    expect(ask(point, "alice"), Answer.YES);
    scripted.on(EVALUATE, 500, "");
    scripted.pass(Duration.ofSeconds(119));
    expect(ask(point, "alice"), Answer.YES);
    until(() -> scripted.count("calls", "outcome", "failed") == 1);
    scripted.pass(Duration.ofSeconds(1));
    expect(ask(point, "alice"), Answer.UNAVAILABLE);
  }

  @Test
  void aThousandConcurrentMissesMakeOneCallThoughTheFirstGivesUp() throws Exception {
    Sinks.One<ScriptedServer.Reply> held = Sinks.one();
    scripted.on(EVALUATE, call -> held.asMono());
    DecisionPoint point = point("", "cache: 0");
    ask(point, "alice").subscribe().dispose();
    List<CompletableFuture<Answer>> waiting =
        IntStream.range(0, 1000).parallel().mapToObj(i -> ask(point, "alice").toFuture()).toList();
    held.tryEmitValue(new ScriptedServer.Reply(200, YES));
    StepVerifier.create(
            Flux.fromIterable(waiting).concatMap(Mono::fromFuture).filter(Answer.YES::equals))
        .expectNextCount(1000)
        .expectComplete()
        .verify(Duration.ofSeconds(20));
    assertThat(calls()).isOne();
  }

  static Stream<ScriptedServer.Reply> failures() {
    return Stream.concat(
        Stream.of(0, 201, 302, 400, 401, 404, 500, 503)
            .map(status -> new ScriptedServer.Reply(status, YES)),
        Stream.of(
                "",
                "true",
                "[]",
                "{}",
                "<html>",
                "{\"decision\": \"true\"}",
                "{\"decision\": 1}",
                "{\"decision\": true",
                YES + YES,
                "{\"decision\": false, \"decision\": true}",
                YES + " ".repeat(300_000))
            .map(body -> new ScriptedServer.Reply(200, body)));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("failures")
  void aFailureNeverAllowsAndIsNotKept(ScriptedServer.Reply failure) throws Exception {
    scripted.on(EVALUATE, call -> Mono.just(failure));
    DecisionPoint point = point("", "");
    expect(ask(point, "alice"), Answer.UNAVAILABLE);
    assertThat(calls())
        .as("tries")
        .isEqualTo(failure.status() == 0 || failure.status() >= 500 ? 2 : 1);
    scripted.on(EVALUATE, 200, YES);
    expect(ask(point, "alice"), Answer.YES);
  }

  @Test
  void oneRetryHidesOneFault() throws Exception {
    scripted.on(EVALUATE, call -> calls() == 1 ? reply(502, "") : reply(200, YES));
    expect(ask(point("", ""), "alice"), Answer.YES);
    assertThat(scripted.count("retries")).isOne();
  }

  @Test
  void aSlowServerTimesOutAndFurtherCallsAreShed() throws Exception {
    scripted.on(EVALUATE, call -> Mono.never());
    DecisionPoint point = point("", "concurrency: 1");
    CompletableFuture<Answer> slow = ask(point, "alice").toFuture();
    until(() -> calls() == 1);
    expect(ask(point, "bob"), Answer.UNAVAILABLE);
    scripted.pass(Duration.ofMillis(1999));
    assertThat(slow).isNotDone();
    scripted.pass(Duration.ofMillis(1));
    expect(Mono.fromFuture(slow), Answer.UNAVAILABLE);
    assertThat(
            List.of(
                scripted.count("calls", "outcome", "timed_out"),
                scripted.count("calls", "outcome", "too_many")))
        .containsOnly(1.0);
    scripted.on(EVALUATE, 200, YES);
    expect(ask(point, "alice"), Answer.YES);
  }

  @Test
  void theBreakerOpensForTheServersFaultsOnlyAndClosesByItself() throws Exception {
    DecisionPoint point = point("", "");
    scripted.on(EVALUATE, 400, "");
    IntStream.range(0, 12).forEach(i -> expect(ask(point, "alice"), Answer.UNAVAILABLE));
    assertThat(connection.limits().isOpen()).isFalse();
    scripted.on(EVALUATE, 500, "");
    IntStream.range(0, 10).forEach(i -> expect(ask(point, "alice"), Answer.UNAVAILABLE));
    scripted.on(EVALUATE, 200, YES);
    int before = calls();
    expect(ask(point, "alice"), Answer.UNAVAILABLE);
    assertThat(calls()).isEqualTo(before);
    assertThat(scripted.count("calls", "outcome", "breaker_open")).isOne();
    scripted.pass(Duration.ofSeconds(6));
    expect(ask(point, "alice"), Answer.YES);
  }

  @ParameterizedTest
  @CsvSource({"200, '', YES", "200, /other, NO", "404, '', NO", "500, '', NO"})
  void metadataCountsOnlyIfItIsAboutThisServer(int status, String suffix, Answer answer)
      throws Exception {
    scripted.on(
        METADATA,
        status,
        "{\"policy_decision_point\": \"%s\", \"access_evaluation_endpoint\": \"%s/moved\"}"
            .formatted(scripted.url() + suffix, scripted.url()));
    scripted.on("/moved", 200, YES);
    scripted.on(EVALUATE, 200, NO);
    DecisionPoint point = point("", "");
    expect(ask(point, "alice"), answer);
    expect(ask(point, "bob"), answer);
    assertThat(scripted.calls(METADATA)).hasSize(1);
  }

  @Test
  void anEndpointThatWasGuessedDuringARestartIsLookedUpAgain() throws Exception {
    DecisionPoint point = point("", "");
    expect(ask(point, "alice"), Answer.UNAVAILABLE);
    scripted.on(
        METADATA,
        200,
        "{\"policy_decision_point\": \"%1$s\", \"access_evaluation_endpoint\": \"%1$s/moved\"}"
            .formatted(scripted.url()));
    scripted.on("/moved", 200, YES);
    expect(ask(point, "alice"), Answer.YES);
  }
}
