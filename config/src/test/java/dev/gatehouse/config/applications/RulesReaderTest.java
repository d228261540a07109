package dev.gatehouse.config.applications;

import static dev.gatehouse.config.ConfigurationFiles.BASE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.ConfigurationFixture;
import dev.gatehouse.config.Settings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RulesReaderTest extends ConfigurationFixture {

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          {name: a, prefix: /a, allow: anyone}, {name: b, prefix: A/, allow: anyone} => ambiguous
          {name: a, exact: "/{x}", allow: anyone}, {name: b, exact: "/{y}", allow: anyone} => ambiguous
          {name: a, allow: anyone}, {name: b, prefix: /*, allow: anyone} => ambiguous
          {name: a, prefix: /a, allow: anyone}, {name: a, prefix: /b, allow: anyone} => already used
          {name: a, prefix: /a, exact: /b, allow: anyone} => more than one
          {name: a, prefix: /a} => has no "allow"
          {name: a, alow: anyone} => did you mean "allow"
          {name: a, prefix: , allow: anyone} => has no value
          {name: a, prefix: "${EMPTY:}", allow: anyone} => it is empty
          {name: a, prefix: /a/*/b, allow: anyone} => one *
          {name: a, exact: /a*, allow: anyone} => one *
          {name: a, prefix: "/a?b", allow: anyone} => never sees a query
          {name: a, prefix: /a/../b, allow: anyone} => would be refused
          {name: a, prefix: "/a{x}", allow: anyone} => whole segment
          {name: a, prefix: "/{x}/{x}", allow: anyone} => appears twice
          {name: a, exact: "https://other.example.com/a", allow: anyone} => not this application's host
          {name: a, exact: other.example.com/a, allow: anyone} => not this application's host
          {name: a, pattern: "(a", allow: signed-in} => never closed
          {name: a, pattern: a, allow: anyone} => cannot allow anyone
          {name: a, pattern: a, allow: {anyone: true, methods: GET}} => cannot allow anyone
          """)
  void aBadSubcomponentIsOneClearError(String subcomponents, String cause) throws Exception {
    assertThat(files.errorIn("    subcomponents: [" + subcomponents + "]")).contains(cause);
  }

  @Test
  void rulesThatProtectLessThanTheySeemToAreWarnedOf() throws Exception {
    Settings settings =
        files.load(
            BASE
                + "    subcomponents: [{name: a, allow: anyone, deny: {networks: 192.0.2.0/24}}, {name: b, pattern: /secret/i, allow: signed-in}]\n");
    assertThat(settings.warnings().toString()).contains("add anyone: true", "JavaScript literal");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"/a/b", "a/b", "shop.example.com/a/b", "HTTPS://Shop.Example.com:443/a/b/"})
  void anExactMatcherMayBeAFullUrl(String spelling) {
    String two =
        "    subcomponents: [{name: a, exact: /a/b, allow: anyone}, {name: b, exact: \""
            + spelling
            + "\", allow: anyone}]";
    assertThat(files.errors(BASE + two)).singleElement().asString().contains("ambiguous");
  }
}
