package dev.gatehouse.e2e.directory;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.base.Joiner;
import com.google.common.base.Strings;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class VisibilityIT {
  private static final String SHOP = "http://shop.test";
  private static final String JSON = "Content-Type: application/json";
  private static final String STAFF =
      """
      {"items":[{"id":1,"location":"Boston","teams":["a"],"salary":1.10,"bank":[{"iban":"x"}]},{"id":12345678901234567890123,"location":"Denver","teams":["b"],"salary":1e400},\
      {"id":3,"location":null,"salary":-0.0}],"next":1.50}""";

  @TempDir static Path directory;
  private static Backend backend;
  private static Product product;
  private static Visitor bob;

  @BeforeAll
  static void start() throws Exception {
    backend = new Backend();
    backend.answer(
        "/staff",
        200,
        STAFF,
        JSON,
        "ETag: \"all\"",
        "Last-Modified: Mon, 02 Mar 2026 00:00:00 GMT",
        "Cache-Control: public, max-age=60",
        "CDN-Cache-Control: max-age=60",
        "Repr-Digest: x");
    Files.writeString(
        directory.resolve("people.csv"),
        "ID,Login,First Name,Last Name,Location,Salary\n1,erin,Erin,E,Boston,7001\n2,finn,<b>Finn,F,Denver,7002\n");
    Files.writeString(directory.resolve("sites.csv"), "Name,Parent\nEast,\nBoston,East\nDenver,\n");
    product =
        new Product(
            directory,
            """
        applications:
          - name: shop
            url: http://shop.test
            upstream: %s
            subcomponents:
              - {name: staff, prefix: /staff, allow: signed-in, visibility: {type: employee, records: /items, max-size: 4KiB}}
              - {name: inner, prefix: /staff/inner, allow: signed-in}
              - {name: open, prefix: /open, allow: anyone, visibility: {type: employee, records: /pages/1}}
              - {name: rest, prefix: /rest, allow: signed-in}
              - {name: exports, pattern: export, allow: signed-in, visibility: {type: employee, records: /items}}
              - {name: large, prefix: /large, allow: signed-in, visibility: {type: employee, records: /items, max-size: 32MiB}}
              - {name: one, prefix: /staff/one, allow: signed-in, visibility: {type: employee, records: ""}}
              - {name: guarded, exact: "/guarded/{id}", allow: signed-in, visibility: {type: employee, records: "", guard-writes: true}}
              - {name: api, prefix: /api, allow: signed-in}
              - {name: employees, prefix: /api/employees, allow: signed-in, visibility: {type: employee, records: /items}}
              - {name: employee, exact: "/api/employees/{id}", allow: signed-in, visibility: {type: employee, records: ""}}
            routes: [{path: /guarded, filters: ["PrefixPath=/v1", "AddRequestHeader=X-Route, once"]}]
        roles:
          staff: {groups: [a, b]}
          doubtful: {users: [dot], when: "user.attributes.missing == 'x'"}
        directory:
          sources: [{name: hr, csv: {users: people.csv, locations: sites.csv}, map: {salary: Salary}, provision: true}]
          api: {allow: {roles: [staff]}}
        console: {allow: {users: [bob]}}
        visibility:
          - {name: site, type: employee, for: {roles: [staff]}, priority: 10, rows: inMyLocation(record.location), mask: {salary: "***", /bank/iban: "", /phones/1: x}}
          - {name: team, type: employee, for: {groups: [b]}, priority: 10, rows: sharesGroup(record.teams)}
          - {name: all, type: employee, for: {groups: [boss], roles: [doubtful]}, priority: 5}
          - {name: direct, type: employee, for: {users: [Dan]}, priority: 99, rows: "record.id == 3"}
          - {name: masked, type: employee, for: {users: [max]}, mask: {salary: "***"}}
          - {name: people, type: person, for: {roles: [staff]}, rows: inMyLocation(record.location), mask: {salary: "***"}}
        users:
          - {login: bob, password: "${HASH}", groups: [a], attributes: {location: east}}
          - {login: two, password: "${HASH}", groups: [b], attributes: {location: [Boston, Denver]}}
          - {login: boss, password: "${HASH}", groups: [a, boss]}
          - {login: dan, password: "${HASH}", groups: [boss]}
          - {login: dot, password: "${HASH}", groups: [a], attributes: {location: Boston}}
          - {login: max, password: "${HASH}"}
          - {login: none, password: "${HASH}"}
        """
                .formatted(backend.url()),
            "-Xmx128m");
    bob = as("bob");
    await().until(() -> bob.get(SHOP + "/.gatehouse/api/people").body().contains("erin"));
  }

  @AfterAll
  static void stop() throws Exception {
    product.close();
    backend.close();
  }

  private static Visitor as(String login) throws IOException {
    Visitor visitor = product.visitor();
    visitor.signIn(SHOP + "/staff", login);
    return visitor;
  }

  @ParameterizedTest
  @CsvSource({
    "bob, 1",
    "two, 12345678901234567890123",
    "boss, 1 12345678901234567890123 3",
    "dan, 3",
    "dot, 1",
    "none, ''"
  })
  void directFiltersGoFirstThenTheLowestPriorityAndEqualOnesAllApply(String login, String ids)
      throws IOException {
    assertThat(
            as(login)
                .get(SHOP + "/staff")
                .json()
                .get("items")
                .valueStream()
                .map(item -> item.get("id").asString())
                .collect(Collectors.joining(" ")))
        .isEqualTo(ids);
  }

  @Test
  void fieldsAreMaskedAndNumbersKeepTheirDigits() throws IOException {
    assertThat(bob.get(SHOP + "/staff").body())
        .isEqualTo(
            "{\"items\":[{\"id\":1,\"location\":\"Boston\",\"teams\":[\"a\"],\"salary\":\"***\",\"bank\":[{\"iban\":\"\"}]}],\"next\":1.50}");
    assertThat(as("boss").get(SHOP + "/staff").body()).isEqualTo(STAFF);
  }

  @Test
  void nothingTellsOfTheUnfilteredReplyOrLetsACacheKeepThisOne() throws IOException {
    Reply reply =
        bob.get(
            SHOP + "/staff", "Range: bytes=90-", "If-None-Match: \"all\"", "Accept-Encoding: br");
    assertThat(Stream.of("Range", "If-None-Match", "Accept-Encoding").map(backend.last()::get))
        .containsExactly(null, null, "identity");
    assertThat(
            Stream.of("ETag", "Last-Modified", "CDN-Cache-Control", "Repr-Digest")
                .map(reply::header))
        .containsOnlyNulls();
    assertThat(reply.header("Cache-Control")).isEqualTo("private, no-store");
    assertThat(bob.send("HEAD", SHOP + "/staff", "").status()).isEqualTo(405);
    assertThat(bob.get(SHOP + "/staff", "X-HTTP-Method-Override: HEAD").status()).isEqualTo(405);
    assertThat(bob.get(SHOP + "/staff?_method=head").status()).isEqualTo(405);
  }

  private static String gzip(String text) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(text.getBytes(UTF_8));
    }
    return packed.toString(ISO_8859_1);
  }

  @Test
  void aReplyThatIsCompressedAnywayOrLiesDeeperIsFilteredToo() throws IOException {
    backend.answer("/staff/inner", 200, gzip(STAFF), JSON, "Content-Encoding: gzip");
    assertThat(bob.get(SHOP + "/staff/inner").body()).contains("Boston").doesNotContain("Denver");
  }

  @Test
  void aSingleHiddenRecordIsNotFoundAndFailuresPass() throws IOException {
    backend.answer("/staff/one/1", 200, "{\"location\":\"Boston\",\"salary\":5}", JSON);
    backend.answer("/staff/one/2", 200, "{\"location\":\"Denver\"}", JSON);
    backend.answer("/staff/one/3", 409, "taken");
    backend.answer("/staff/one/4", 404, "gone");
    backend.answer("/staff/one/5", 303, STAFF, JSON, "Location: /staff");
    backend.answer("/staff/one/6", 200, "{\"location\":\"Boston\",\"phones\":[\"1\",\"2\"]}", JSON);
    backend.answer("/staff/one/7", 200, "{\"x\":[" + "1,".repeat(50_000) + "1]}", JSON);
    assertThat(bob.get(SHOP + "/staff/one/4").json().get("detail"))
        .isEqualTo(bob.get(SHOP + "/staff/one/2").json().get("detail"));
    assertThat(bob.get(SHOP + "/staff/one/5").body()).isEmpty();
    assertThat(bob.get(SHOP + "/staff/one/6").body()).contains("[\"1\",\"x\"]");
    assertThat(bob.get(SHOP + "/staff/one/7").body()).contains("more than 50000 values");
    assertThat(bob.get(SHOP + "/staff/one/1").body())
        .isEqualTo("{\"location\":\"Boston\",\"salary\":\"***\"}");
    assertThat(bob.get(SHOP + "/staff/one/2").refusal()).isEqualTo("404 not_found");
    assertThat(bob.get(SHOP + "/staff/one/3").body()).isEqualTo("taken");
  }

  @Test
  void aSearchAFormatSuffixAndAnErrorGiveNoSalaryAway() throws IOException {
    Visitor max = as("max");
    backend.answer("/api/employees/search", 200, STAFF, JSON);
    backend.answer("/api/employees.json", 200, STAFF, JSON);
    backend.answer("/api/employees/1", 409, gzip(STAFF), JSON, "Content-Encoding: gzip");
    backend.answer("/api/employees/2", 409, "<salary>1.10</salary>", "Content-Type: text/xml");

    for (String path : List.of("/search", ".json", "/1")) {
      assertThat(max.get(SHOP + "/api/employees" + path).json().findValuesAsString("salary"))
          .as(path)
          .containsExactly("***", "***", "***");
    }
    assertThat(bob.get(SHOP + "/api/employees.json").body()).doesNotContain("Denver");
    Reply conflict = bob.send("PUT", SHOP + "/api/employees/1", "{}");
    assertThat(conflict.status()).isEqualTo(409);
    assertThat(conflict.header("Content-Encoding")).isNull();
    assertThat(conflict.body()).contains("Boston").doesNotContain("Denver");
    Reply xml = max.get(SHOP + "/api/employees/2");
    assertThat(xml.status() + xml.body()).isEqualTo("409");
  }

  @Test
  void aNullListAnEmptyReplyAndOptionsPass() throws IOException {
    backend.answer("/staff/none", 200, "{\"items\":null}", JSON);
    backend.answer("/staff/new", 201, "", "Location: /staff/one/9");
    backend.answer("/staff/options", 200, "GET,PUT", "Allow: GET,PUT");

    assertThat(bob.get(SHOP + "/staff/none").body()).isEqualTo("{\"items\":null}");
    Reply created = bob.send("POST", SHOP + "/staff/new", "{}");
    assertThat(created.status() + " " + created.header("Location")).isEqualTo("201 /staff/one/9");
    Reply options = bob.send("OPTIONS", SHOP + "/staff/options", null);
    assertThat(options.status() + " " + options.header("Allow")).isEqualTo("200 GET,PUT");
  }

  /** Answers a read with {@code read}, or with null hangs up. Gives each request that came. */
  private static List<String> guarded(String id, String read) {
    List<String> seen = new CopyOnWriteArrayList<>();
    backend.on(
        "/v1/guarded/" + id,
        (request, wire) -> {
          String body = backend.readBody(request, wire);
          seen.add(
              Joiner.on(' ')
                  .skipNulls()
                  .join(
                      request.line().replace(" HTTP/1.1", ""),
                      request.get("eid_user"),
                      request.get("X-Route"),
                      request.get("X-HTTP-Method-Override"),
                      request.get("If-Match"),
                      Strings.emptyToNull(body)));
          if (read == null) {
            wire.close();
          } else {
            wire.send(request.line().startsWith("GET") ? read : Backend.response(200, ""));
          }
        });
    return seen;
  }

  @Test
  void aGuardedWriteFollowsAReadOfItsRecordAndArrivesUnchanged() throws IOException {
    List<String> seen = guarded("1", Backend.response(200, "{\"location\":\"Boston\"}", JSON));
    assertThat(
            bob.send(
                    "POST",
                    SHOP + "/guarded/1?a=b",
                    "{}",
                    "X-HTTP-Method-Override: PUT",
                    "If-Match: 7")
                .status())
        .isEqualTo(200);
    assertThat(seen)
        .containsExactly(
            "GET /v1/guarded/1?a=b bob once", "POST /v1/guarded/1?a=b bob once PUT 7 {}");
  }

  @Test
  void aWriteToAHiddenRecordLooksLikeOneToAMissingRecordAndNeverArrives() throws IOException {
    List<String> hidden = guarded("2", Backend.response(200, "{\"location\":\"Denver\"}", JSON));
    guarded("3", Backend.response(404, "gone"));

    Reply refused = bob.send("DELETE", SHOP + "/guarded/2", null);
    assertThat(refused.refusal()).isEqualTo("404 not_found");
    assertThat(refused.json().get("detail"))
        .isEqualTo(bob.send("DELETE", SHOP + "/guarded/3", null).json().get("detail"));
    assertThat(bob.get(SHOP + "/guarded/2", "X-HTTP-Method-Override: DELETE").status())
        .isEqualTo(404);
    assertThat(bob.send("PATCH", SHOP + "/guarded/2", "{}").status()).isEqualTo(404);
    assertThat(hidden).hasSize(3).containsOnly("GET /v1/guarded/2 bob once");

    assertThat(as("boss").send("DELETE", SHOP + "/guarded/2", null).status()).isEqualTo(200);
    assertThat(hidden).hasSize(4).endsWith("DELETE /v1/guarded/2 boss once");
  }

  @Test
  void aWriteNeverArrivesWhenItsLookUpFails() throws IOException {
    List<String> failing = guarded("4", Backend.response(503, "later"));
    List<String> broken = guarded("5", null);

    assertThat(bob.send("DELETE", SHOP + "/guarded/4", null).refusal())
        .isEqualTo("502 unfilterable");
    assertThat(bob.send("DELETE", SHOP + "/guarded/5", null).refusal())
        .isEqualTo("502 upstream_failed");
    assertThat(failing).containsOnly("GET /v1/guarded/4 bob once");
    assertThat(broken).containsOnly("GET /v1/guarded/5 bob once");
  }

  static Stream<Arguments> unfilterable() throws IOException {
    String large = "{\"items\":[],\"pad\":\"" + "x".repeat(5_000) + "\"}";
    return Stream.of(
        Arguments.of(200, STAFF, "Content-Type: text/csv", "is not JSON"),
        Arguments.of(206, STAFF, JSON, "not a whole"),
        Arguments.of(200, "{\"rows\":[]}", JSON, "lacks the records"),
        Arguments.of(200, "{\"items\":[\"Denver\"]}", JSON, "other than records"),
        Arguments.of(200, STAFF.substring(0, 150), JSON, "not valid JSON"),
        Arguments.of(200, STAFF + STAFF, JSON, "more than one"),
        Arguments.of(
            200,
            "{\"items\":[{\"location\":\"Denver\",\"location\":\"Boston\"}]}",
            JSON,
            "a key twice"),
        Arguments.of(200, large, JSON, "larger"),
        Arguments.of(200, gzip(large), JSON + "\r\nContent-Encoding: gzip", "larger"),
        Arguments.of(200, STAFF, JSON + "\r\nContent-Encoding: br", "cannot undo"));
  }

  @ParameterizedTest(name = "{3}")
  @MethodSource("unfilterable")
  void aSuccessThatCannotBeFilteredIsRefused(int status, String body, String headers, String cause)
      throws IOException {
    backend.answer("/staff/odd", status, body, headers);
    Reply reply = bob.get(SHOP + "/staff/odd");
    assertThat(reply.refusal()).isEqualTo("502 unfilterable");
    assertThat(reply.body()).contains(cause).doesNotContain("Denver");
  }

  @Test
  void repliesInTheMakingHoldAnEighthOfTheHeapAndGiveItBack() throws IOException {
    String large = "{\"items\":[],\"pad\":\"%s\"}";
    backend.answer("/large/all", 200, large.formatted("x".repeat(17 << 20)), JSON);
    backend.answer("/large/part", 200, large.formatted("x".repeat(2 << 20)), JSON);

    assertThat(bob.get(SHOP + "/large/all").status()).isEqualTo(503);
    for (int i = 0; i < 10; i++) {
      assertThat(bob.get(SHOP + "/large/part").status()).isEqualTo(200);
    }
  }

  @Test
  void aPatternFiltersTooAndTheAnonymousSeeNoRecord() throws IOException {
    backend.answer("/rest/export", 200, STAFF, JSON);
    backend.answer("/open", 200, "{\"pages\":[true,[{\"location\":\"Boston\"}]]}", JSON);

    assertThat(bob.get(SHOP + "/rest/export").body()).contains("Boston").doesNotContain("Denver");
    assertThat(bob.get(SHOP + "/open").body()).contains("Boston");
    assertThat(product.visitor().get(SHOP + "/open").body()).isEqualTo("{\"pages\":[true,[]]}");
  }

  @Test
  void aWebSocketNeverReachesTheBackend() throws IOException {
    int before = backend.requests();
    assertThat(
            bob.get(SHOP + "/staff", "Upgrade: websocket", "Connection: Upgrade", "Origin: " + SHOP)
                .refusal())
        .isEqualTo("502 unfilterable");
    assertThat(backend.requests()).isEqualTo(before);
  }

  @Test
  void thePeopleListIsGuardedFilteredAndPagedAndItsSearchSeesOnlyWhatIsShown() throws IOException {
    String api = SHOP + "/.gatehouse/api/people";
    assertThat(product.visitor().get(api).status()).isEqualTo(401);
    assertThat(as("none").get(api).status()).isEqualTo(403);
    assertThat(bob.get(api).json().findValuesAsString("login"))
        .containsExactly("bob", "dot", "erin", "two");
    assertThat(bob.get(api + "?size=2&page=2").body())
        .contains("\"total\":4", "\"salary\":\"***\"")
        .doesNotContain("7001", "dot");
    assertThat(bob.get(api + "?q=7001").body()).contains("\"total\":0");
    assertThat(bob.get(api + "?size=501").status()).isEqualTo(400);
    assertThat(bob.get(SHOP + "/.gatehouse/console/people").body())
        .contains("erin", "salary: ***")
        .doesNotContain("7001", "finn");
    assertThat(bob.get(SHOP + "/.gatehouse/console/explain?url=/staff&user=erin").body())
        .doesNotContain("7001");
  }
}
