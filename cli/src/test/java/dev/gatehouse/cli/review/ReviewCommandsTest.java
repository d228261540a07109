package dev.gatehouse.cli.review;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.cli.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Document;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The commands that look at a policy, on the demo's. */
class ReviewCommandsTest {
  private static final Path DEMO = Path.of("../config/examples/demo.yaml");

  @TempDir Path directory;

  /** The exit code, a space, and the output. */
  private static String run(Object... arguments) {
    Run run = Run.gatehouse(arguments);
    return run.exitCode() + " " + run.out() + run.err() + "\n";
  }

  private Path demoWith(String old, String next) throws IOException {
    assertThat(Files.readString(DEMO)).contains(old);
    return Files.writeString(
        directory.resolve("gatehouse.yaml"), Files.readString(DEMO).replace(old, next));
  }

  private static JsonNode json(Object... arguments) {
    return JsonMapper.shared().readTree(Run.gatehouse(arguments).out());
  }

  @Test
  void explainExitsByTheVerdictAndNeedsNoSecrets() throws IOException {
    Path file =
        demoWith("\nusers:\n", "\nusers:\n  - {login: erin, password: \"${NOT_SET_HERE}\"}\n");

    assertThat(
            run("explain", "-c", file, "--user", "alice", "GET", "http://localhost:8080/Finance/"))
        .startsWith("0 ALLOW")
        .contains("http://127.0.0.1:3000/Finance/");
    assertThat(
            json("explain", "-c", file, "--json", "--group", "sales", "GET", "/finance")
                .at("/readings/0/subcomponents/0/allow/0/why")
                .asString())
        .contains("no attribute department");
    assertThat(run("explain", "-c", file, "--user", "bob", "GET", "/reports"))
        .startsWith("1 DENY (no_grant)");
    assertThat(run("explain", "-c", file, "--user", "alise", "GET", "/"))
        .startsWith("2 ")
        .contains("did you mean \"alice\"");
    assertThat(run("check", "-c", file)).startsWith("2 ").contains("NOT_SET_HERE");
  }

  @Test
  void theDemosTestsPassAndCatchAWiderRule() throws Exception {
    Path tests = DEMO.resolveSibling("demo.test.yaml");
    Path junit = directory.resolve("out/junit.xml");
    assertThat(run("test", "-c", DEMO, tests))
        .startsWith("0 ")
        .contains("all passed")
        .doesNotContain("no case");

    Path wider =
        demoWith(
            "prefix: /reports\n        allow: {roles: [manager]}",
            "prefix: /reports\n        allow: {roles: [staff]}\n      - {name: <new>, prefix: /new, allow: signed-in}");
    assertThat(run("test", "-c", wider, tests, "--junit", junit))
        .startsWith("1 ")
        .contains("FAILED GET /reports", "shop: <new>\n");
    Document xml =
        DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder().parse(junit.toFile());
    assertThat(xml.getElementsByTagName("testcase").getLength()).isEqualTo(11);
    assertThat(xml.getElementsByTagName("failure").getLength()).isEqualTo(1);

    Path bad =
        Files.writeString(
            directory.resolve("bad.yaml"),
            "cases:\n  - {request: \"GET http://other.test/\", allow: [alice]}\n");
    assertThat(run("test", "-c", wider, bad))
        .startsWith("2 " + bad + ":2:")
        .contains("No application");
  }

  @Test
  void diffExitsByWhetherAccessChangesAndHasThreeForms() throws IOException {
    Path next =
        demoWith(
            "- name: reports\n",
            "- {name: prices, prefix: /customers/prices, allow: anyone}\n      - name: reports\n");

    assertThat(run("diff", DEMO, DEMO)).startsWith("0 Access does not change");
    assertThat(run("diff", DEMO, next)).startsWith("1 Newly public\n");
    assertThat(run("diff", "--markdown", DEMO, next)).contains("### Newly public");
    assertThat(json("diff", "--json", DEMO, next).at("/changes/0/people/0").asString())
        .isEqualTo("dave");
  }

  @Test
  void whoCanAndWhatCanIncludeTheStoreAndTheirCsvStartsNoFormula() throws IOException {
    Path file = demoWith("title: Customer", "title: Guest");
    assertThat(
            run(
                "user",
                "add",
                "-c",
                file,
                "=cmd();@x",
                "--groups",
                "accounting",
                "--attribute",
                "department=finance"))
        .startsWith("0 ");

    assertThat(run("who-can", "-c", file, "--csv", "GET", "/finance"))
        .contains(
            "\"alice\",\"person\",\"yes\"",
            "\"'=cmd();'@x\",\"person\"",
            "\"role staff\",\"role\",\"maybe\"")
        .doesNotContain("bob");
    assertThat(run("who-can", "-c", file, "GET", "/nothing")).startsWith("1 Nobody");
    assertThat(run("what-can", "-c", file, "=cmd();@x"))
        .contains("/finance and below", "delete")
        .doesNotContain("/reports");
  }
}
