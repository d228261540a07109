package dev.gatehouse.e2e.review;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.e2e.harness.Child;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Programs;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The commands that look at a policy, in the packaged jar. */
class ReviewCommandsIT {
  private static final Path DEMO = Product.ROOT.resolve("config/examples/demo.yaml");

  @TempDir Path directory;

  /** The exit code, a space, and the output. */
  private String run(String... arguments) throws Exception {
    try (Child child = new Child(Product.command(List.of(), arguments), directory)) {
      child.process().getOutputStream().close();
      return child.exitCode() + " " + child.output();
    }
  }

  private static JsonNode json(String result) {
    return JsonMapper.shared().readTree(result.substring(2));
  }

  @Test
  void checkAndExplainStartNoSpringAndTheVerdictIsTheExitCode() throws Exception {
    Files.copy(DEMO, directory.resolve("gatehouse.yaml"));

    assertThat(run("explain", "--user", "bob", "GET", "/reports")).startsWith("1 DENY (no_grant)");
    for (List<String> arguments :
        List.of(List.of("check", "-c", DEMO.toString()), List.of("explain", "GET", "/"))) {
      try (Child child =
          new Child(
              Product.command(List.of("-verbose:class"), arguments.toArray(String[]::new)),
              directory)) {
        assertThat(child.exitCode()).isZero();
        assertThat(child.output().lines().filter(line -> line.contains(" org.springframework.")))
            .isEmpty();
      }
    }
  }

  @Test
  void initWritesAFileThatServesAndNeverOverwrites() throws Exception {
    try (Backend backend = new Backend()) {
      int port = Loopback.freePort();
      String site = "http://localhost:" + port;
      String password =
          json(run(
                  "init",
                  "--json",
                  "--url",
                  site,
                  "--upstream",
                  backend.url(),
                  "--user",
                  "o'neil ${x}"))
              .get("password")
              .asString();
      assertThat(run("init")).startsWith("2 ").contains("exists already");
      assertThat(run("check", "--json")).contains("\"valid\" : true", "\"warnings\" : [ ]");
      Files.writeString(
          directory.resolve("gatehouse.yaml"),
          "management: {listen: \"127.0.0.1:" + Loopback.freePort() + "\"}\n",
          StandardOpenOption.APPEND);
      try (Child unused =
          new Child(Product.command(List.of(), "serve"), directory).awaitOutput("ready: ")) {
        Visitor admin = new Visitor(port);
        assertThat(
                admin
                    .follow(
                        admin.submitPassword(
                            admin.navigate(site + "/admin"), "o'neil ${x}", password),
                        next -> false)
                    .body())
            .isEqualTo("ok");
      }
    }
  }

  @Test
  void bashCompletesCommandsAndOptions() throws Exception {
    Files.writeString(directory.resolve("completion"), run("completion").substring(2));
    String script =
        "source ./completion; t() { COMP_WORDS=(\"$@\"); COMP_CWORD=$(($# - 1)); COMP_LINE=\"$*\"; _complete_gatehouse 2>/dev/null; echo \"${COMPREPLY[*]}\"; }; "
            + "t gatehouse who; t gatehouse diff --mark";
    try (Child bash =
        new Child(
            new ProcessBuilder(Programs.require("bash").toString(), "-c", script), directory)) {
      bash.exitCode();
      assertThat(bash.output()).isEqualTo("who-can\n--markdown\n");
    }
  }

  @Test
  void aShadowIsLoggedAndCountedAndChangesNoReply() throws Exception {
    try (Backend backend = new Backend()) {
      String yaml =
          """
          applications:
            - name: shop
              url: http://shop.test
              upstream: %s
              subcomponents: [{name: all, allow: anyone}, {name: a, prefix: /a, allow: {groups: [x]}}]
          users: [{login: alice, password: "${HASH}", groups: [x]}]
          """
              .formatted(backend.url());
      Path candidate =
          Files.writeString(
              directory.resolve("next.yaml"),
              yaml.replace("${HASH}\", groups: [x]", "${NOT_SET}\", groups: [y]"));
      try (Product product =
          new Product(directory, List.of("--shadow", candidate.toString()), yaml)) {
        Visitor alice = product.visitor();
        assertThat(alice.signIn("http://shop.test/a?secret=1", "alice").body()).isEqualTo("ok");
        assertThat(product.child().awaitOutput("\"event\":\"shadow\"").output())
            .contains(
                "\"verdict\":\"allow\"",
                "\"candidate_verdict\":\"deny\",\"candidate_reason\":\"no_grant\"")
            .doesNotContain("secret=");
        Files.writeString(
            candidate,
            yaml.replace(
                "allow: anyone}",
                "allow: anyone, deny: {anyone: true, when: \"'x-old' in request.headers\"}}"));
        product.child().awaitOutput("reloaded the shadow");
        assertThat(
                List.of(
                    alice.get("http://shop.test/a"), alice.get("http://shop.test/", "X-Old: 1")))
            .extracting(Reply::status)
            .containsOnly(200);
        await()
            .until(
                () -> product.metric("gatehouse_shadow_decisions_total{result=\"different\"") == 2);
        assertThat(product.metric("gatehouse_shadow_decisions_total{result=\"same\"")).isEqualTo(2);
      }
    }
  }
}
