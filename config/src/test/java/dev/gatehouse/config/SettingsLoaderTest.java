package dev.gatehouse.config;

import static dev.gatehouse.config.ConfigurationFiles.BASE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.cache.CacheTimes;
import dev.gatehouse.config.problems.Problem;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsLoaderTest extends ConfigurationFixture {

  @Test
  void allErrorsComeAtOnceWithPlaceCauseAndSuggestion() {
    String text =
        BASE
            + """
            unmached: anyone
            subcomponents:
              - name: reports
                allow: {roles: [mangaer]}
                name: again
        data-dir: ${NOWHERE}
        """;
    assertThat(files.errors(text))
        .containsExactly(
            "9:5: unknown key \"unmached\" in application \"shop\"; did you mean \"unmatched\"?",
            "12:25: unknown role \"mangaer\" in subcomponent \"reports\"; did you mean \"manager\"?",
            "13:9: duplicate key \"name\", first set on line 11; keep one of them",
            "14:11: the variable NOWHERE is not set; set it, or give a default as ${NOWHERE:default}");
  }

  @Test
  void whatIsLegalButUnlikelyIsAWarning() throws Exception {
    Settings settings =
        files.load(
            BASE + "    subcomponents: [{name: a, deny: {users: leaver, methods: DELTE}}]\n");
    assertThat(settings.warnings())
        .extracting(Problem::message)
        .satisfiesExactly(
            unused -> assertThat(unused).contains("the role \"manager\""),
            origin -> assertThat(origin).contains("the sign-in pages share"),
            first -> assertThat(first).contains("lets nobody in"),
            second -> assertThat(second).contains("\"leaver\""),
            third -> assertThat(third).contains("\"DELTE\""));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          version: 2 => is not a choice
          """)
  void aBadSettingIsOneClearError(String line, String cause) throws Exception {
    assertThat(files.errorIn(line)).contains(cause);
  }

  @Test
  void theDefaultsAreTheDocumentedOnes() throws Exception {
    Settings settings = files.load(BASE);
    assertThat(settings.server().listen()).hasToString("0.0.0.0:8080");
    assertThat(settings.management()).hasToString("127.0.0.1:9090");
    assertThat(settings.dataDir()).isEqualTo(directory.resolve("data"));
    assertThat(settings.cache())
        .isEqualTo(new CacheTimes(Duration.ofMinutes(5), Duration.ofMinutes(2)));
    assertThat(settings.idp().issuer()).hasToString("https://shop.example.com/oauth");
  }
}
