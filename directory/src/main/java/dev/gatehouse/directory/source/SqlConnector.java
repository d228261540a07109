package dev.gatehouse.directory.source;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import com.google.common.collect.Maps;
import com.google.common.xml.XmlEscapers;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.config.directory.TableKind;
import dev.gatehouse.policy.condition.LooseComparison;
import java.sql.BatchUpdateException;
import java.sql.Connection;
import java.sql.Driver;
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
import java.util.Properties;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A database in the layout of EmpowerID's Universal Connector. All tables are read in one
 * transaction.
 */
final class SqlConnector implements Connector {
  private static final int PATIENCE_SECONDS = 120;
  private static final String CHANGED_TIME = "ChangedTime";

  private final Source source;
  private final Source.Sql place;
  private final Connection connection;
  private Map<String, String> userColumns = Map.of();
  private List<String> unreadStatusColumns = List.of();

  private interface Work<T> {
    T run() throws SQLException;
  }

  SqlConnector(Source source, Source.Sql place, ClassLoader drivers) {
    this.source = source;
    this.place = place;
    this.connection = trying("connect to the database", () -> connect(drivers));
  }

  private Connection connect(ClassLoader drivers) throws SQLException {
    Properties properties = new Properties();
    Maps.filterValues(
            Map.of("user", place.user(), "password", place.password()), value -> !value.isEmpty())
        .forEach(properties::setProperty);
    if (place.url().startsWith("jdbc:postgresql:")) {
      Map.of(
              "loginTimeout",
              "10",
              "socketTimeout",
              "" + PATIENCE_SECONDS,
              "ApplicationName",
              "gatehouse",
              "logServerErrorDetail",
              "false")
          .forEach(properties::setProperty);
    }
    for (Driver driver : ServiceLoader.load(Driver.class, drivers)) {
      Connection opened = driver.connect(place.url(), properties);
      if (opened != null) {
        try {
          if (opened
              .getMetaData()
              .supportsTransactionIsolationLevel(Connection.TRANSACTION_REPEATABLE_READ)) {
            opened.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
          }
          opened.setAutoCommit(false);
          return opened;
        } catch (SQLException e) {
          opened.close();
          throw e;
        }
      }
    }
    throw new SourceFailure("no JDBC driver takes sql.url; add its jar under directory.jars");
  }

  private <T> T trying(String what, Work<T> work) {
    try {
      return work.run();
    } catch (SQLException e) {
      String why =
          String.valueOf(e.getMessage())
              .replace(place.url(), "sql.url")
              .replaceAll("(?i)(password=)[^&;\\s]*", "$1...")
              .lines()
              .findFirst()
              .orElse("");
      throw new SourceFailure(
          "cannot "
              + what
              + ": "
              + why
              + (String.valueOf(e.getSQLState()).startsWith("42")
                  ? "; config/examples/universal-connector.sql has the tables"
                  : ""));
    }
  }

  private String quoted(String name) throws SQLException {
    String quote = connection.getMetaData().getIdentifierQuoteString().strip();
    return quote + name.replace(quote, quote + quote) + quote;
  }

  private PreparedStatement statement(String sql) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(sql);
    statement.setFetchSize(1_000);
    statement.setQueryTimeout(PATIENCE_SECONDS);
    return statement;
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
    return trying(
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
                  statement(
                      "SELECT "
                          + quoted(requireNonNull(userColumns.get(Fields.KEY)))
                          + ", "
                          + quoted(CHANGED_TIME)
                          + " FROM "
                          + quoted(users.sqlName()));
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
    trying("read the table " + kind.sqlName(), () -> read(kind, header(kind), null, rows));
  }

  private ColumnMapping header(TableKind kind) throws SQLException {
    try (PreparedStatement query =
            statement("SELECT * FROM " + quoted(kind.sqlName()) + " WHERE 1 = 0");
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
    String changed = quoted(CHANGED_TIME);
    int time = header.titles().indexOf(CHANGED_TIME) + 1;
    try (PreparedStatement query =
        statement(
            "SELECT * FROM "
                + quoted(kind.sqlName())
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
              new Row(
                  kind.sqlName(),
                  0,
                  fields,
                  List.of(),
                  "",
                  time == 0 ? "" : version(row.getTimestamp(time)),
                  Map.of(),
                  ""));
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
    trying(
        "write the table ChangeLog",
        () -> {
          connection.rollback();
          List<String> columns = new ArrayList<>();
          for (String column :
              List.of("ObjectID", "ObjectType", "ChangeType", "Data", "ProcessStatus")) {
            columns.add(quoted(column));
          }
          try (PreparedStatement insert =
              statement(
                  "INSERT INTO "
                      + quoted("ChangeLog")
                      + " ("
                      + String.join(", ", columns)
                      + ") VALUES (?, ?, ?, ?, 0)")) {
            // The store waits for this.
            insert.setQueryTimeout(3);
            for (Change change : changes) {
              insert.setString(1, change.objectId());
              insert.setInt(2, change.objectType().number);
              insert.setInt(3, change.changeType().number);
              insert.setString(4, xml(change.data()));
              insert.addBatch();
            }
            insert.executeBatch();
          } catch (BatchUpdateException e) {
            // Its own message quotes the row.
            throw requireNonNullElse(e.getNextException(), e);
          }
          connection.commit();
          return changes;
        });
  }

  private static String xml(Map<String, String> data) {
    return data.entrySet().stream()
        .map(
            field ->
                "<Attribute Name=\""
                    + XmlEscapers.xmlAttributeEscaper().escape(field.getKey())
                    + "\">"
                    + XmlEscapers.xmlContentEscaper().escape(field.getValue())
                    + "</Attribute>")
        .collect(Collectors.joining("", "<Attributes>", "</Attributes>"));
  }

  @Override
  public void close() {
    try (connection) {
      connection.rollback();
    } catch (SQLException e) {
      // All that was to be kept has been committed.
    }
  }
}
