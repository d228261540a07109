package dev.gatehouse.config;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.networknt.schema.InputFormat;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Keeps the JSON Schema in step with the loader. */
class ConfigurationSchemaTest {
  private static final String PROBE = "~~~~~~~~~~~~";

  @TempDir Path directory;
  private JsonNode root;
  private int objects;

  @BeforeEach
  void read() {
    root = JsonMapper.shared().readTree(ConfigurationSchema.text());
  }

  /** The loader lists the keys that it knows when it meets one that it does not. */
  @Test
  void eachObjectHasExactlyTheKeysThatTheLoaderKnowsAndEachKeyIsDescribed() {
    visit(root, inner -> inner);
    assertThat(objects).isGreaterThan(60);
  }

  private void visit(JsonNode node, UnaryOperator<String> nest) {
    if (node.has("$ref")) {
      visit(root.at(node.get("$ref").asString().substring(1)), nest);
    }
    Stream.of("anyOf", "allOf")
        .flatMap(name -> node.path(name).valueStream())
        .forEach(choice -> visit(choice, nest));
    if (node.path("additionalProperties").isObject()) {
      visit(node.get("additionalProperties"), inner -> nest.apply("{any: " + inner + "}"));
    }
    if (node.has("properties")) {
      objects++;
      String file = nest.apply("{\"" + PROBE + "\": 1}");
      List<String> errors = new ConfigurationFiles(directory).errors(file);
      assertThat(
              errors.stream()
                  .filter(error -> error.contains(PROBE))
                  .flatMap(
                      error ->
                          Splitter.on(", ").splitToStream(error.replaceFirst(".*use one of ", ""))))
          .as("%s gives %s", file, errors)
          .containsExactlyInAnyOrderElementsOf(node.get("properties").propertyNames());
      node.get("properties")
          .forEachEntry(
              (key, value) -> {
                assertThat(value.path("description").asString(""))
                    .as(key + " in " + file)
                    .isNotBlank();
                visit(value, inner -> nest.apply("{" + key + ": " + inner + "}"));
              });
    }
  }

  @Test
  void itRefersToNoOtherFile() {
    assertThat(root.findValuesAsString("$ref"))
        .isNotEmpty()
        .allMatch(target -> target.startsWith("#/"));
  }

  @Test
  void theExamplesAreValidAndMistakesAreNot() throws IOException {
    Schema schema = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7).getSchema(root);
    for (String name : List.of("demo", "minimal", "keycloak", "forward-auth", "empowerid")) {
      assertThat(
              schema.validate(
                  Files.readString(Path.of("examples", name + ".yaml")), InputFormat.YAML))
          .as(name)
          .isEmpty();
    }
    for (String mistake :
        List.of(
            "aplications: []",
            "cache: {rbac: 5}",
            "applications: [{name: a}]",
            "console: {allow: everybody}")) {
      assertThat(schema.validate(mistake, InputFormat.YAML)).as(mistake).isNotEmpty();
    }
  }
}
