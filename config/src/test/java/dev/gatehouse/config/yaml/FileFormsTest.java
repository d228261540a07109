package dev.gatehouse.config.yaml;

import static dev.gatehouse.config.ConfigurationFiles.BASE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.ConfigurationFixture;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.policy.facts.Person;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FileFormsTest extends ConfigurationFixture {
  private static final String ACCENTED = BASE.replace("groups: [sales]", "name: Zoë");

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void encodingsMarksAndLineEndsChangeNothing(String charset) throws Exception {
    for (String text : List.of(ACCENTED, "\ufeff" + ACCENTED.replace("\n", "\r\n"))) {
      assertThat(files.load(text.getBytes(charset)).users().findActive("alice").name())
          .isEqualTo("Zoë");
      assertThat(files.errors((text + "oops: 1").getBytes(charset)))
          .singleElement()
          .asString()
          .startsWith("9:1:");
    }
  }

  @Test
  void anUndecodableFileIsRefusedWithThePlace() {
    assertThat(files.errors(ACCENTED.getBytes(ISO_8859_1)))
        .containsExactly("2:49: this is not valid UTF-8 text; save the file as UTF-8");
    assertThat(files.errors(BASE + "# \u0001"))
        .containsExactly("9:3: the character U+0001 cannot stand in YAML; remove it");
    assertThat(files.errors("# nothing\n")).singleElement().asString().contains("empty");
  }

  @Test
  void textStaysAsTyped() throws Exception {
    Person person =
        files
            .load(
                BASE.replace(
                    "groups: [sales]",
                    "groups: [no, on, 007, 1e3, true], attributes: {id: 007, since: 2020-01-01, sites: [0x1, b]}"))
            .users()
            .findActive("alice");
    assertThat(person.groups()).containsExactly("no", "on", "007", "1e3", "true");
    assertThat(person.attributes())
        .isEqualTo(Map.of("id", "007", "since", "2020-01-01", "sites", List.of("0x1", "b")));
  }

  @Test
  void referencesAreFilledInOnceAsText() throws Exception {
    Files.writeString(directory.resolve("secret.txt"), "\ufefffrom file\r\n");
    String attributes =
        "attributes: {a: \"${TRICKY}\", b: \"${UNSET:x:y}\", c: \"${file:secret.txt}\", d: \"$${HASH}\"}";
    assertThat(
            files
                .load(BASE.replace("groups: [sales]", attributes))
                .users()
                .findActive("alice")
                .attributes())
        .isEqualTo(Map.of("a", "a: [${HASH}", "b", "x:y", "c", "from file", "d", "${HASH}"));
  }

  @Test
  void anchorsAndMergeKeysWorkAndOwnKeysWin() throws Exception {
    String text =
        "x-common: &common {upstream: \"http://a:1\", preserve-host: false, name: common}\n"
            + BASE
            + "  - {name: b, <<: *common, url: \"http://b\"}\n";
    Application merged = files.load(text).applications().get(1);
    assertThat(merged.name()).isEqualTo("b");
    assertThat(merged.preserveHost()).isFalse();
    assertThat(merged.routes().get(0).upstreams().get(0)).hasToString("http://a:1");
  }

  @Test
  void filesWithoutBoundAreRefused() {
    StringBuilder laughs = new StringBuilder("a0: &a0 [x, x]\n");
    for (int i = 1; i < 60; i++) {
      laughs.append("a%d: &a%d [*a%d, *a%d]\n".formatted(i, i, i - 1, i - 1));
    }
    assertThat(files.errors(laughs.toString())).singleElement().asString().contains("aliases");
    assertThat(files.errors("a: &a [*a]"))
        .singleElement()
        .asString()
        .contains("no finished anchor");
    assertThat(files.errors("[".repeat(1_000_000)))
        .singleElement()
        .asString()
        .contains("levels deep");
    assertThat(files.errors(BASE + "#".repeat(32 * 1024 * 1024)))
        .singleElement()
        .asString()
        .contains("32 MiB");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          `data-dir: ${A:${B}}` => not nested
          data-dir: ${file:absent.txt} => no such file
          data-dir: ${UNCLOSED => never closed
          data-dir: "a\\d" => single quotes
          data-dir: {argon2}$argon2id => put the hash in quotes
          data-dir: *nowhere => no finished anchor
          `\tdata-dir: a` => not tabs
          --- {} => second YAML document
          """)
  void aBadSettingIsOneClearError(String line, String cause) throws Exception {
    assertThat(files.errorIn(line)).contains(cause);
  }

  @Test
  void theListOfErrorsIsBounded() {
    String keys =
        IntStream.range(0, 5000).mapToObj(i -> "key" + i + ": 1\n").collect(Collectors.joining());
    assertThat(files.errors(BASE + keys)).hasSize(201).last().asString().contains("there is more");
  }

  @Test
  void anExpandedValueIsBounded() throws Exception {
    Files.writeString(directory.resolve("big"), "x".repeat(100_000));
    assertThat(files.errors(BASE + "data-dir: \"" + "${file:big}".repeat(11) + "\"\n"))
        .singleElement()
        .asString()
        .contains("grows past 1 MiB");
  }
}
