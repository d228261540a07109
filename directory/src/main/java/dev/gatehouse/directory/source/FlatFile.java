package dev.gatehouse.directory.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import com.google.common.base.Throwables;
import com.google.common.collect.Iterables;
import com.google.common.io.MoreFiles;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.config.directory.TableKind;
import dev.gatehouse.config.problems.FileErrors;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads one table from a file as a spreadsheet or an export has saved it. */
final class FlatFile {
  private static final String SEPARATORS = ",;\t|";
  private static final int MOST_LINES_ABOVE = 25;
  private static final Pattern SEPARATOR_LINE =
      Pattern.compile("(?i)\\s*\"?sep=([^\\r\\n])\"?[,;\\t| ]*[\\r\\n]");
  private static final Pattern FORCED_TEXT = Pattern.compile("=\"([^\"]*)\"|'(\\d+|[=+@-].*)");
  private static final CharMatcher BLANK =
      CharMatcher.whitespace().or(CharMatcher.anyOf("\ufeff\u200b\u001a")).precomputed();

  /** A line that could be the header. */
  private record Start(char separator, long line, ColumnMapping header) {}

  private final Source source;
  private final TableKind kind;
  private final Path file;
  private final String name;
  private final Charset charset;

  FlatFile(Source source, TableKind kind, Path file, @Nullable Charset legacy) throws IOException {
    this.source = source;
    this.kind = kind;
    this.file = file;
    this.name = String.valueOf(file.getFileName());
    this.charset = Encodings.of(file, legacy);
  }

  ColumnMapping read(Consumer<Row> rows) throws IOException {
    long line = 0;
    int lastWidth = 0;
    // Each row waits for the next, as only then is it known not to be the last.
    Row waiting = null;
    try {
      Start start = start();
      try (CsvReader<CsvRecord> records =
          (allowsSpaces(start.separator())
                  ? spacious(start.separator())
                  : lenient(start.separator()))
              .ofCsvRecord(open())) {
        for (CsvRecord record : records) {
          line = record.getStartingLineNumber();
          requireNoLostRows(record, start);
          List<String> cells = cells(record);
          lastWidth = cells.size();
          if (line > start.line()
              && !cells.stream().allMatch(String::isEmpty)
              && !cells.equals(start.header().titles())) {
            Optional.ofNullable(waiting).ifPresent(rows);
            waiting = row(line, cells, start.header());
          }
        }
      }
      if (lastWidth > 1 && lastWidth < start.header().titles().size() && !endsWithLineBreak()) {
        throw new SourceFailure(
            name + " ends in the middle of line " + line + ", so it has been cut off");
      }
      if (waiting != null) {
        rows.accept(
            waiting.line() == line && !endsWithLineBreak()
                ? waiting.cutIn(start.header().lastField())
                : waiting);
      }
      return start.header();
    } catch (CharacterCodingException | UncheckedIOException | CsvParseException e) {
      Throwable cause = Throwables.getRootCause(e);
      throw new SourceFailure(
          name
              + ", after line "
              + line
              + ": "
              + (cause instanceof CharacterCodingException
                  ? "this is not valid " + charset + " text; save the file as UTF-8"
                  : cause instanceof IOException failure
                      ? FileErrors.describe(failure)
                      : "a cell is too long; look for a quote that is never closed"));
    }
  }

  private boolean endsWithLineBreak() throws IOException {
    byte[] end = MoreFiles.asByteSource(file).slice(Math.max(0, Files.size(file) - 4), 4).read();
    return new String(end, ISO_8859_1).matches("(?s).*[\r\n]\0*");
  }

  private Reader open() throws IOException {
    BufferedReader reader = Files.newBufferedReader(file, charset);
    try {
      reader.mark(1);
      if (reader.read() != '\ufeff') {
        reader.reset();
      }
      return reader;
    } catch (IOException e) {
      reader.close();
      throw e;
    }
  }

  private static CsvReader.CsvReaderBuilder parser(char separator) {
    return CsvReader.builder()
        .fieldSeparator(separator)
        .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
        .missingFieldStrategy(FieldMismatchStrategy.IGNORE);
  }

  /** Takes spaces around quotes, but no other text after them. */
  private static CsvReader.CsvReaderBuilder spacious(char separator) {
    return parser(separator).trimWhitespacesAroundQuotes(true);
  }

  @SuppressWarnings("removal") // Without it, one stray quote would stop the whole file.
  private static CsvReader.CsvReaderBuilder lenient(char separator) {
    return parser(separator).allowExtraCharsAfterClosingQuote(true);
  }

  private boolean allowsSpaces(char separator) throws IOException {
    try (CsvReader<CsvRecord> records = spacious(separator).ofCsvRecord(open())) {
      return separator != '\t' && Iterables.size(records) > 0;
    } catch (CsvParseException e) {
      return false;
    }
  }

  /**
   * The header is the line that has the needed columns, and among such the one with most that are
   * known.
   */
  private Start start() throws IOException {
    CharBuffer text = CharBuffer.allocate(128 * 1024);
    try (Reader in = open()) {
      while (text.hasRemaining() && in.read(text) >= 0) {
        // Each read adds to the text.
      }
    }
    String top = text.flip().toString();
    Matcher declared = SEPARATOR_LINE.matcher(top);
    List<Start> starts = new ArrayList<>();
    for (char separator :
        (declared.lookingAt() && !declared.group(1).equals("\"") ? declared.group(1) : SEPARATORS)
            .toCharArray()) {
      try (CsvReader<CsvRecord> records = lenient(separator).ofCsvRecord(top)) {
        records.stream()
            .limit(MOST_LINES_ABOVE)
            .filter(record -> !cells(record).stream().allMatch(String::isEmpty))
            .forEach(
                record ->
                    starts.add(
                        new Start(
                            separator,
                            record.getStartingLineNumber(),
                            new ColumnMapping(source, kind, cells(record)))));
      }
    }
    Start best =
        starts.stream()
            .max(
                Comparator.comparingInt((Start start) -> start.header().positions().size())
                    .thenComparing(start -> start.header().fits())
                    .thenComparingInt(
                        start -> start.header().fits() ? 0 : start.header().titles().size())
                    .thenComparingLong(start -> -start.line())
                    .thenComparingInt(start -> start.header().titles().size()))
            .orElseThrow(() -> new SourceFailure(name + " is empty; it needs at least its header"));
    best.header().requireFit(name + ", line " + best.line());
    return best;
  }

  /** A stray quote makes one cell of the rows that follow, whose people would seem to have left. */
  private void requireNoLostRows(CsvRecord record, Start start) {
    int separators = Math.max(1, start.header().titles().size() - 1);
    for (String cell : record.getFields()) {
      int lineBreak = CharMatcher.anyOf("\r\n").indexIn(cell);
      if (lineBreak >= 0
          && CharMatcher.is(start.separator()).countIn(cell) >= separators
          && !cell.substring(lineBreak).isBlank()) {
        throw new SourceFailure(
            name
                + ", line "
                + record.getStartingLineNumber()
                + ": a quote is not closed, and swallows the rows after it");
      }
    }
  }

  private static List<String> cells(CsvRecord record) {
    List<String> cells = new ArrayList<>(record.getFieldCount());
    for (String raw : record.getFields()) {
      String cell = BLANK.trimFrom(raw);
      if (cell.length() > 1
          && cell.startsWith("\"")
          && cell.endsWith("\"")
          && !raw.startsWith("\"")) {
        cell = cell.substring(1, cell.length() - 1);
      }
      Matcher forced =
          cell.startsWith("=") || cell.startsWith("'") ? FORCED_TEXT.matcher(cell) : null;
      cells.add(
          forced != null && forced.matches()
              ? requireNonNullElse(forced.group(1), forced.group(2))
              : cell);
    }
    return cells;
  }

  private Row row(long line, List<String> cells, ColumnMapping header) {
    int width = header.titles().size();
    while (header.titles().get(width - 1).isEmpty()) {
      width--;
    }
    boolean fits =
        cells.size() >= width
            && cells.stream().skip(header.titles().size()).allMatch(String::isEmpty);
    return new Row(
        name,
        line,
        header.fields(cells, 0),
        cells,
        fits
            ? ""
            : "it has "
                + cells.size()
                + " cells, and the header has "
                + width
                + "; look for a stray or missing separator",
        "",
        cells.size() == width ? Map.of() : header.fields(cells, cells.size() - width),
        "");
  }
}
