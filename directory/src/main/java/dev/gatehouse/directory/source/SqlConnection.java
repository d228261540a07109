package dev.gatehouse.directory.source;

import com.google.common.collect.Maps;
import dev.gatehouse.config.directory.SqlDatabase;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Map;
import java.util.Properties;
import java.util.ServiceLoader;

/**
 * The connection to a source's database. It is always in a transaction, and each wait has a limit.
 */
final class SqlConnection implements AutoCloseable {
  private static final int PATIENCE_SECONDS = 120;

  private final SqlDatabase place;
  private final Connection connection;

  interface Work<T> {
    T run() throws SQLException;
  }

  SqlConnection(SqlDatabase place, ClassLoader drivers) {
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

  /** Turns a failure into a {@link SourceFailure} that holds no password. */
  <T> T trying(String what, Work<T> work) {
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

  String quoted(String name) throws SQLException {
    String quote = connection.getMetaData().getIdentifierQuoteString().strip();
    return quote + name.replace(quote, quote + quote) + quote;
  }

  PreparedStatement statement(String sql) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(sql);
    statement.setFetchSize(1_000);
    statement.setQueryTimeout(PATIENCE_SECONDS);
    return statement;
  }

  void commit() throws SQLException {
    connection.commit();
  }

  void rollback() throws SQLException {
    connection.rollback();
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
