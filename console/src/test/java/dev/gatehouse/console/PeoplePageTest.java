package dev.gatehouse.console;

import static dev.gatehouse.console.ExampleSite.EXTERNAL;
import static dev.gatehouse.console.ExampleSite.MARKUP;
import static dev.gatehouse.console.ExampleSite.SETTINGS;
import static dev.gatehouse.console.ExampleSite.frame;
import static dev.gatehouse.console.ExampleSite.html;
import static dev.gatehouse.console.ExampleSite.settings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.gatehouse.config.Settings;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PeoplePageTest {
  private static final Settings MASKED =
      settings(
          "visibility: [{name: v, type: person, for: signed-in, rows: \"record.login != 'eve'\", mask: {salary: x}}]");

  private static PeoplePage page(Settings settings, String search) {
    return PeoplePage.of(frame(settings, "people?q=" + search), settings);
  }

  @Test
  void theFileAndTheStoreAreListedWithStatusAndRoles() {
    assertThat(page(SETTINGS, "").people().items())
        .extracting(
            row -> row.text("login"),
            PeoplePage.Row::inFile,
            PeoplePage.Row::status,
            PeoplePage.Row::roles)
        .containsExactly(
            tuple("alice", true, "active", Set.of("admin", "staff")),
            tuple("bob", true, "active", Set.of("staff")),
            tuple("eve", true, "disabled", Set.of()),
            tuple("zoe", false, "active", Set.of("staff")));
  }

  @Test
  void someoneWithAMaskedFieldIsShownWithoutRoles() {
    assertThat(page(MASKED, "bob").people().items())
        .extracting(PeoplePage.Row::attributes, PeoplePage.Row::roles)
        .containsExactly(tuple(List.of("salary: x"), Set.of()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"4711", "eve"})
  void aSearchFindsNothingThatIsMaskedOrHidden(String search) {
    assertThat(page(SETTINGS, search).people().total()).isOne();
    assertThat(page(MASKED, search).people().total()).isZero();
  }

  @Test
  void markupInANameStaysText() {
    assertThat(html("people", page(SETTINGS, "")))
        .contains("&lt;img src=x&gt;")
        .doesNotContain(MARKUP);
  }

  @Test
  void withAnExternalProviderThereIsNoList() {
    assertThat(html("people", page(EXTERNAL, "")))
        .contains("Your identity provider holds the people")
        .doesNotContain("<table");
  }
}
