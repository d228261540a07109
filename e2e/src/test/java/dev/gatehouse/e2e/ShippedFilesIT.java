package dev.gatehouse.e2e;

import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.collect.Streams;
import dev.gatehouse.e2e.harness.Child;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Programs;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.schema.CoreSchema;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The archive, and the settings inside the deployment examples. */
class ShippedFilesIT {
  @TempDir Path directory;

  private String run(ProcessBuilder command) throws Exception {
    try (Child child = new Child(command, directory)) {
      assertThat(child.exitCode()).as(child.output()).isZero();
      return child.output();
    }
  }

  private static List<JsonNode> documents(String file) throws IOException {
    return Streams.stream(
            new Load(LoadSettings.builder().setSchema(new CoreSchema()).build())
                .loadAllFromString(Files.readString(Product.ROOT.resolve(file))))
        .<JsonNode>map(JsonMapper.shared()::valueToTree)
        .toList();
  }

  @Test
  void theArchiveRunsTheDemoFromAnywhereThroughALink() throws Exception {
    Path target = Files.createDirectory(directory.resolve("some where"));
    try (DirectoryStream<Path> archives =
        Files.newDirectoryStream(Product.JAR.getParent(), "gatehouse-*.tar.gz")) {
      run(
          new ProcessBuilder(
              Programs.require("tar").toString(),
              "-xzf",
              Iterables.getOnlyElement(archives).toString(),
              "-C",
              target.toString(),
              "--strip-components=1"));
    }
    assertThat(target.resolve("systemd/gatehouse.service"))
        .content()
        .contains("bin/gatehouse serve");
    assertThat(target.resolve("config/examples/minimal.yaml")).isNotEmptyFile();
    assertThat(
            JsonMapper.shared()
                .readTree(target.resolve("sbom.cdx.json"))
                .get("components")
                .findValuesAsString("name"))
        .contains("reactor-netty-http", "jna")
        .doesNotContain("junit-jupiter");

    int port = Loopback.freePort();
    ProcessBuilder demo =
        new ProcessBuilder(
            Files.createSymbolicLink(directory.resolve("link"), target.resolve("bin/gatehouse"))
                .toString(),
            "demo",
            "--port",
            "" + port);
    demo.environment().put("JAVA_HOME", System.getProperty("java.home"));
    try (Child unused = new Child(demo, directory).awaitOutput("demo is running")) {
      Visitor bob = new Visitor(port);
      assertThat(
              bob.follow(
                      bob.submitPassword(
                          bob.navigate("http://localhost:" + port + "/customers"),
                          "bob",
                          "bob-password"),
                      next -> false)
                  .body())
          .contains("Customers", "bob");
    }
  }

  @ParameterizedTest
  @CsvSource({"compose.yaml, gatehouse", "compose-cluster.yaml, two"})
  void aComposeFilesVariablesAreValidAndItsApplicationPublishesNoPort(String file, String service)
      throws Exception {
    Programs.requireModSecurity();
    JsonNode services = documents("docker/" + file).get(0).get("services");
    Path password = Files.writeString(directory.resolve("password"), "open sesame\n");
    ProcessBuilder check = Product.command(List.of(), "check");
    services
        .get(service)
        .get("environment")
        .forEachEntry(
            (name, value) ->
                check
                    .environment()
                    .put(
                        name,
                        value
                            .asString()
                            .replace("${ISSUER:?}", "https://login.test")
                            .replaceAll("\\$\\{.*?}", "x".repeat(32))
                            .replace("/run/secrets/password", password.toString())));
    assertThat(run(check)).startsWith("The environment is valid");
    assertThat(services.get("app").has("ports")).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " :: ",
      textBlock =
          """
      sign-in: {issuer: x} :: gatehouse.yaml :: serve :: '' :: external
      {"sign-in":{"discovery": "x"}} :: a.json :: serve -c a.json :: alice :: external
      users: [] # issuer: x :: a.yaml :: serve --config a.yaml :: '' :: embedded
      idp: {issuer: x} :: a.yaml :: serve --config=a.yaml :: '' :: embedded
      idp: {} :: unused.yaml :: serve :: '' :: external
      '' :: unused.yaml :: serve :: alice :: embedded
      """)
  void theImagesLauncherPicksTheProvidersCache(
      String text, String file, String arguments, String user, String cache) throws Exception {
    Path launcher = Files.createDirectories(directory.resolve("bin")).resolve("gatehouse");
    Files.copy(Product.ROOT.resolve("docker/bin/gatehouse"), launcher, COPY_ATTRIBUTES);
    Files.createSymbolicLink(
        Files.createDirectories(directory.resolve("java/bin")).resolve("java"),
        Programs.require("echo"));
    Files.createFile(directory.resolve("external.aot"));
    Files.createFile(directory.resolve("embedded.aot"));
    Files.writeString(directory.resolve(file), text);
    ProcessBuilder start = new ProcessBuilder("sh", "-c", "bin/gatehouse " + arguments);
    start.environment().putAll(Map.of("GATEHOUSE_DATA_DIR", "data", "GATEHOUSE_USER", user));
    assertThat(run(start)).contains("/" + cache + ".aot ", "gatehouse.jar " + arguments);
  }

  @Test
  void theKubernetesConfigMapIsValid() throws Exception {
    Programs.requireModSecurity();
    List<JsonNode> objects = documents("docker/kubernetes.yaml");
    objects
        .get(1)
        .get("stringData")
        .forEachEntry(
            (name, value) ->
                Assertions.assertDoesNotThrow(
                    () -> Files.writeString(directory.resolve(name), value.asString())));
    Files.writeString(
        directory.resolve("gatehouse.yaml"),
        objects
            .get(0)
            .at("/data/gatehouse.yaml")
            .asString()
            .replace("/run/secrets/gatehouse/", ""));
    assertThat(run(Product.command(List.of(), "check"))).startsWith("gatehouse.yaml is valid");
  }
}
