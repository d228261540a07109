package dev.gatehouse.console;

import static dev.gatehouse.console.ExampleSite.MARKUP;
import static dev.gatehouse.console.ExampleSite.NOON;
import static dev.gatehouse.console.ExampleSite.SETTINGS;
import static dev.gatehouse.console.ExampleSite.frame;
import static dev.gatehouse.console.ExampleSite.html;
import static dev.gatehouse.console.ExampleSite.settings;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.directory.sync.report.SyncReport;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class DirectoryPageTest {
  private static final Settings TWO_SOURCES =
      settings(
          """
      directory:
        sources:
          - {name: hr, csv: {users: hr.csv}, key: Id, map: {login: Logon}, provision: true}
          - {name: badges, csv: {users: badges.csv}, key: Id, map: {login: Logon}, provision: true}
      """);
  private static final SyncReport HR =
      new SyncReport(
          "hr",
          NOON.toString(),
          "applied",
          "",
          Map.of("created", 2),
          List.of(),
          List.of(
              new SyncReport.Finding("bad", "hr.csv", 7, MARKUP, "it has no login"),
              new SyncReport.Finding("held", "hr.csv", 0, "17", "two people fit")));

  private static DirectoryPage page(Settings settings, String search) {
    return DirectoryPage.of(
        frame("directory?q=" + search),
        settings,
        source -> Optional.of(HR).filter(report -> report.source().equals(source)));
  }

  @Test
  void eachSourceShowsItsLastRunOrThatItHasHadNone() {
    assertThat(html("directory", page(TWO_SOURCES, "")))
        .containsSubsequence(
            "<strong>hr",
            "applied",
            "2026-03-02 12:00:00",
            "2 created",
            "<strong>badges",
            "not run yet");
  }

  @Test
  void aProblemHasItsPlaceAndItsKeyAsText() {
    assertThat(html("directory", page(TWO_SOURCES, "")))
        .containsSubsequence("hr.csv:7<", "&lt;img", "left out", "hr.csv<", "held")
        .doesNotContain(MARKUP);
  }

  @Test
  void problemsCanBeSearched() {
    assertThat(page(TWO_SOURCES, "Two People").problems().items())
        .extracting(SyncReport.Finding::key)
        .containsExactly("17");
  }

  @Test
  void aFileWithoutSourcesSaysSo() {
    assertThat(html("directory", page(SETTINGS, "")))
        .contains("The file has no <code>directory.sources");
  }
}
