package dev.gatehouse.cli;

import com.google.common.base.Ascii;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.QuoteStrategies;
import dev.gatehouse.review.Phrases;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The forms in which a list of rows can be printed. */
final class Listing {
  @Mixin private final JsonOutput output = new JsonOutput();

  @Option(names = "--csv", description = "Print CSV that is safe to open in a spreadsheet.")
  private boolean csv;

  /** Returns the exit code: an empty list is a negative answer. */
  int print(List<?> values, List<String> heading, List<List<String>> rows, String ifEmpty) {
    if (csv && !output.isWanted()) {
      JsonOutput.print(csv(heading, rows));
    } else {
      output.print(
          values,
          () ->
              rows.isEmpty()
                  ? ifEmpty
                  : Table.of(heading.stream().map(Ascii::toUpperCase).toList(), rows.stream()));
    }
    return rows.isEmpty() ? Main.NEGATIVE : Main.FINE;
  }

  /** The byte-order mark makes spreadsheets read UTF-8. */
  static String csv(List<String> heading, List<List<String>> rows) {
    StringWriter text = new StringWriter().append('\ufeff');
    try (CsvWriter writer = CsvWriter.builder().quoteStrategy(QuoteStrategies.ALWAYS).build(text)) {
      writer.writeRecord(heading);
      rows.forEach(row -> writer.writeRecord(row.stream().map(Listing::inert).toList()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** Keeps a cell from starting a formula, also where the spreadsheet splits at semicolons. */
  private static String inert(String cell) {
    return Phrases.oneLine(cell)
        .replaceAll("(^|;)([\\s\"]*[=+\\-@\\uff1d\\uff0b\\uff0d\\uff20])", "$1'$2");
  }
}
