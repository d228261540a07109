package dev.gatehouse.directory.source;

import static java.util.Objects.requireNonNull;

import com.google.common.base.CharMatcher;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.config.directory.SqlDatabase;
import dev.gatehouse.config.directory.TableKind;
import dev.gatehouse.policy.condition.LooseComparison;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A database in the layout of EmpowerID's Universal Connector. All tables are read in one
 * transaction.
 */
final class SqlConnector implements Connector {

  private static final String CHANGED_TIME = "ChangedTime";

  private final Source source;
  private final SqlConnection database;
  private Map<String, String> userColumns = Map.of();
  private List<String> unreadStatusColumns = List.of();

  SqlConnector(Source source, SqlDatabase place, ClassLoader drivers) {
    this.source = source;
    this.database = new SqlConnection(place, drivers);
  }

  @Override
  public String usersTable() {
    return TableKind.USERS.sqlName();
  }

  @Override
  public String fingerprint() {
    return "";
  }

  /**
   * Each row's time is compared with its own last one, so a transaction that commits late is not
   * missed.
   */
  @Override
  public Set<String> readUsers(UnaryOperator<String> known, Consumer<Row> rows) {
    TableKind users = TableKind.USERS;
    return database.trying(
        "read the table " + users.sqlName(),
        () -> {
          ColumnMapping header = header(users);
          userColumns = header.columns();
          unreadStatusColumns = header.unreadStatusColumns();
          Set<String> unchanged = new HashSet<>();
          if (!header.titles().contains(CHANGED_TIME)) {
            read(users, header, null, rows);
            return unchanged;
          }
          Timestamp earliest = null;
          boolean any = false;
          try (PreparedStatement query =
                  database.statement(
                      "SELECT "
                          + database.quoted(requireNonNull(userColumns.get(Fields.KEY)))
                          + ", "
                          + database.quoted(CHANGED_TIME)
                          + " FROM "
                          + database.quoted(users.sqlName()));
              ResultSet times = query.executeQuery()) {
            while (times.next()) {
              String key = LooseComparison.withoutZeros(text(times, 1));
              Timestamp changed = times.getTimestamp(2);
              if (changed == null || !version(changed).equals(known.apply(key))) {
                any = true;
                earliest =
                    changed != null && (earliest == null || changed.before(earliest))
                        ? changed
                        : earliest;
              } else {
                unchanged.add(key);
              }
            }
          }
          if (any) {
            read(users, header, earliest, rows);
          }
          return unchanged;
        });
  }

  private static String version(@Nullable Timestamp changed) {
    return changed == null ? "" : changed.toInstant().toString();
  }

  @Override
  public void read(TableKind kind, Consumer<Row> rows) {
    database.trying("read the table " + kind.sqlName(), () -> read(kind, header(kind), null, rows));
  }

  private ColumnMapping header(TableKind kind) throws SQLException {
    try (PreparedStatement query =
            database.statement(
                "SELECT * FROM " + database.quoted(kind.sqlName()) + " WHERE 1 = 0");
        ResultSet none = query.executeQuery()) {
      List<String> titles = new ArrayList<>();
      for (int i = 1; i <= none.getMetaData().getColumnCount(); i++) {
        titles.add(none.getMetaData().getColumnLabel(i));
      }
      ColumnMapping header = new ColumnMapping(source, kind, titles);
      header.requireFit("the table " + kind.sqlName());
      return header;
    }
  }

  private ColumnMapping read(
      TableKind kind, ColumnMapping header, @Nullable Timestamp since, Consumer<Row> rows)
      throws SQLException {
    String changed = database.quoted(CHANGED_TIME);
    int time = header.titles().indexOf(CHANGED_TIME) + 1;
    try (PreparedStatement query =
        database.statement(
            "SELECT * FROM "
                + database.quoted(kind.sqlName())
                + (since == null
                    ? ""
                    : " WHERE " + changed + " >= ? OR " + changed + " IS NULL"))) {
      if (since != null) {
        // A little earlier, as some databases round a parameter otherwise than a column.
        query.setTimestamp(1, Timestamp.from(since.toInstant().minusMillis(10)));
      }
      try (ResultSet row = query.executeQuery()) {
        while (row.next()) {
          Map<String, String> fields = new LinkedHashMap<>();
          for (Map.Entry<String, Integer> field : header.positions().entrySet()) {
            fields.put(
                field.getKey(), header.value(field.getKey(), text(row, field.getValue() + 1)));
          }
          rows.accept(
              Row.of(kind.sqlName(), fields, time == 0 ? "" : version(row.getTimestamp(time))));
        }
      }
    }
    return header;
  }

  private static String text(ResultSet row, int column) throws SQLException {
    Object value = row.getObject(column);
    if (value instanceof Timestamp
        && !row.getMetaData().getColumnTypeName(column).matches("(?i).*(tz|zone|offset).*")) {
      // It is in UTC, and not in this machine's zone.
      return row.getObject(column, LocalDateTime.class).toString();
    }
    return value == null
        ? ""
        : value instanceof Timestamp time
            ? time.toInstant().toString()
            : value instanceof Boolean flag
                ? flag.toString()
                : CharMatcher.whitespace().trimFrom(row.getString(column));
  }

  @Override
  public Map<String, String> userColumns() {
    return userColumns;
  }

  @Override
  public List<String> unreadStatusColumns() {
    return unreadStatusColumns;
  }

  @Override
  public void send(long batch, List<Change> changes) {
    database.trying("write the table ChangeLog", () -> SqlChangeLog.append(database, changes));
  }

  @Override
  public void close() {
    database.close();
  }
}
