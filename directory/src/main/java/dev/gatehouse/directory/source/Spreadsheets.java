package dev.gatehouse.directory.source;

import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.QuoteStrategies;
import dev.gatehouse.config.keys.OwnerOnly;
import dev.gatehouse.config.problems.FileErrors;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.regex.Pattern;

/** Writes CSV that is safe to open in a spreadsheet. */
public final class Spreadsheets {
  private static final Pattern FORMULA =
      Pattern.compile("(^|;)([\\s\"]*[=+\\-@\\uff1d\\uff0b\\uff0d\\uff20])");
  private static final Pattern UNPRINTABLE =
      Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}\\p{Cf}&&[^\\u200c\\u200d]]");

  private Spreadsheets() {}

  /** The byte-order mark makes spreadsheets read UTF-8. */
  public static String csv(List<String> heading, List<List<String>> rows) {
    StringWriter text = new StringWriter().append('\ufeff');
    try (CsvWriter writer = CsvWriter.builder().quoteStrategy(QuoteStrategies.ALWAYS).build(text)) {
      writer.writeRecord(heading);
      rows.forEach(row -> writer.writeRecord(row.stream().map(Spreadsheets::inert).toList()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** Keeps a cell from starting a formula, also where the spreadsheet splits at semicolons. */
  private static String inert(String cell) {
    return FORMULA.matcher(UNPRINTABLE.matcher(cell).replaceAll("?")).replaceAll("$1'$2");
  }

  /** The file appears whole or not at all. Throws {@link SourceFailure}. */
  public static void save(
      Path file, List<String> heading, List<List<String>> rows, boolean ownerOnly) {
    Path temporary =
        file.resolveSibling("." + file.getFileName() + "." + ProcessHandle.current().pid());
    try {
      Files.createDirectories(requireNonNull(file.toAbsolutePath().getParent()));
      Files.deleteIfExists(temporary);
      if (ownerOnly) {
        Files.createFile(temporary, OwnerOnly.file(temporary));
      }
      Files.writeString(
          temporary,
          csv(heading, rows),
          StandardOpenOption.CREATE,
          StandardOpenOption.WRITE,
          StandardOpenOption.SYNC);
      Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new SourceFailure("cannot write " + file + ": " + FileErrors.describe(e));
    }
  }
}
