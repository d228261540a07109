package dev.gatehouse.directory.source;

import static java.util.Objects.requireNonNull;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import dev.gatehouse.config.directory.FlatFiles;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.config.directory.TableKind;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.config.problems.FileErrors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A source of flat files. */
final class FileConnector implements Connector {
  private static final long LARGEST = 256L << 20;

  private final Source source;
  private final FlatFiles place;
  private final Map<TableKind, HashCode> hashes = new EnumMap<>(TableKind.class);
  private @Nullable ColumnMapping users;

  FileConnector(Source source, FlatFiles place) {
    this.source = source;
    this.place = place;
    place.files().forEach((kind, file) -> hashes.put(kind, hash(file)));
  }

  private static HashCode hash(Path file) {
    try {
      BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
      if (!attributes.isRegularFile() || attributes.size() > LARGEST) {
        throw new SourceFailure(file + " is not a plain file of at most 256 MiB");
      }
      return MoreFiles.asByteSource(file).hash(Hashing.sha256());
    } catch (IOException e) {
      throw unreadable(file, e);
    }
  }

  private static SourceFailure unreadable(Path file, IOException cause) {
    return new SourceFailure("cannot read " + file + ": " + FileErrors.describe(cause));
  }

  @Override
  public String usersTable() {
    return String.valueOf(requireNonNull(place.files().get(TableKind.USERS)).getFileName());
  }

  @Override
  public String fingerprint() {
    return Secrets.digest(hashes.toString());
  }

  @Override
  public Set<String> readUsers(UnaryOperator<String> known, Consumer<Row> rows) {
    users = table(TableKind.USERS, rows);
    return Set.of();
  }

  @Override
  public void read(TableKind kind, Consumer<Row> rows) {
    table(kind, rows);
  }

  private ColumnMapping table(TableKind kind, Consumer<Row> rows) {
    Path file = requireNonNull(place.files().get(kind));
    try {
      ColumnMapping header = new FlatFile(source, kind, file, place.encoding()).read(rows);
      if (!hash(file).equals(hashes.get(kind))) {
        throw new SourceFailure(
            file
                + " changed while it was being read; have the export write another name, and then rename it");
      }
      return header;
    } catch (IOException e) {
      throw unreadable(file, e);
    }
  }

  @Override
  public Map<String, String> userColumns() {
    return requireNonNull(users).columns();
  }

  @Override
  public List<String> unreadStatusColumns() {
    return requireNonNull(users).unreadStatusColumns();
  }

  @Override
  public void send(long batch, List<Change> changes) {
    List<List<String>> rows = new ArrayList<>();
    for (Change change : changes) {
      (change.data().isEmpty() ? Map.of("", "") : change.data())
          .forEach(
              (column, value) ->
                  rows.add(
                      List.of(
                          Change.word(change.objectType()),
                          change.objectId(),
                          Change.word(change.changeType()),
                          column,
                          value)));
    }
    Path file =
        requireNonNull(place.export()).resolve("%s-%012d.csv".formatted(source.name(), batch));
    Spreadsheets.save(file, List.of("object", "id", "change", "column", "value"), rows, false);
  }

  @Override
  public void close() {}
}
