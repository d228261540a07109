package dev.gatehouse.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.cli.Run;
import java.util.List;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class ListingTest {
  record Entry(String fullName) {}

  private static Run print(List<String> names, String... options) {
    Listing listing = CommandLine.populateCommand(new Listing(), options);
    return Run.of(
        () ->
            listing.print(
                names.stream().map(Entry::new).toList(),
                List.of("Full name"),
                names.stream().map(List::of).toList(),
                "Nobody."));
  }

  @Test
  void itIsATableUnderCapitalsUnlessAnotherFormIsAskedFor() {
    assertThat(print(List.of("Zoë"))).isEqualTo(new Run(0, "FULL NAME\nZoë", ""));
  }

  @Test
  void itsCsvStartsNoFormula() {
    assertThat(print(List.of("=1+1"), "--csv").out().lines())
        .containsExactly("\ufeff\"Full name\"", "\"'=1+1\"");
  }

  @Test
  void itsJsonHasNamesInSnakeCaseAndWinsOverCsv() {
    assertThat(print(List.of("Ann"), "--csv", "--json").out())
        .isEqualToIgnoringWhitespace("[{\"full_name\": \"Ann\"}]");
  }

  @Test
  void anEmptyListIsANegativeAnswerInEveryForm() {
    assertThat(print(List.of())).isEqualTo(new Run(1, "Nobody.", ""));
    assertThat(print(List.of(), "--csv").exitCode()).isEqualTo(1);
    assertThat(print(List.of(), "--json").exitCode()).isEqualTo(1);
  }
}
