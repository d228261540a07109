package dev.gatehouse.cli.terminal;

import com.google.common.base.Ascii;
import dev.gatehouse.directory.source.Spreadsheets;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The forms in which a list of rows can be printed. */
public final class Listing {
  @Mixin private final JsonOutput output = new JsonOutput();

  @Option(names = "--csv", description = "Print CSV that is safe to open in a spreadsheet.")
  private boolean csv;

  /** Returns the exit code: an empty list is a negative answer. */
  public int print(List<?> values, List<String> heading, List<List<String>> rows, String ifEmpty) {
    if (csv && !output.isWanted()) {
      JsonOutput.print(Spreadsheets.csv(heading, rows));
    } else {
      output.print(
          values,
          () ->
              rows.isEmpty()
                  ? ifEmpty
                  : Table.of(heading.stream().map(Ascii::toUpperCase).toList(), rows.stream()));
    }
    return rows.isEmpty() ? ExitCodes.NEGATIVE : ExitCodes.FINE;
  }
}
