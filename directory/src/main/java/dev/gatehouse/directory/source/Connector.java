package dev.gatehouse.directory.source;

import dev.gatehouse.config.directory.Source;
import dev.gatehouse.config.directory.TableKind;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** An open source. Each method throws {@link SourceFailure}. */
public interface Connector extends AutoCloseable {
  static Connector open(Source source, ClassLoader drivers) {
    return source.place() instanceof Source.Sql sql
        ? new SqlConnector(source, sql, drivers)
        : new FileConnector(source, (Source.FlatFiles) source.place());
  }

  /** Equal for as long as the tables are; empty if there is no telling. */
  String fingerprint();

  /**
   * Reads the users. It may leave out those whose version is still the one that {@code known} gives
   * for their key, and returns their keys.
   */
  Set<String> readUsers(UnaryOperator<String> known, Consumer<Row> rows);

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
