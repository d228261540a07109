package dev.gatehouse.directory.source;

import dev.gatehouse.config.directory.FlatFiles;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.config.directory.SqlDatabase;
import dev.gatehouse.config.directory.TableKind;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** An open source. Each method throws {@link SourceFailure}. */
public interface Connector extends AutoCloseable {
  /** Picks the connector for the kind of source. {@code drivers} has {@code directory.jars}. */
  static Connector open(Source source, ClassLoader drivers) {
    if (source.place() instanceof FlatFiles files) {
      return new FileConnector(source, files);
    }
    if (source.place() instanceof SqlDatabase database) {
      return new SqlConnector(source, database, drivers);
    }
    throw new IllegalStateException("no connector reads a " + source.place().getClass());
  }

  /** What reports call the table of users. */
  String usersTable();

  /** Equal for as long as the tables are; empty if there is no telling. */
  String fingerprint();

  /**
   * Reads the users. It may leave out those whose version is still the one that {@code known} gives
   * for their key, and returns their keys.
   */
  Set<String> readUsers(UnaryOperator<String> known, Consumer<Row> rows);

  /** Reads one of the other tables. It is asked only for those that the source has. */
  void read(TableKind kind, Consumer<Row> rows);

  /** The columns of the users, by field, once they have been read. */
  Map<String, String> userColumns();

  /** The columns of the users that look as if they say who has left, and that no field reads. */
  List<String> unreadStatusColumns();

  /** Hands over all of the changes, or none. */
  void send(long batch, List<Change> changes);

  @Override
  void close();
}
