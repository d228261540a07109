package dev.gatehouse.directory.source;

import static java.util.Objects.requireNonNullElse;

import com.google.common.xml.XmlEscapers;
import java.sql.BatchUpdateException;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Writes outbound changes to the Universal Connector's table {@code ChangeLog}. */
final class SqlChangeLog {
  private SqlChangeLog() {}

  /** Commits all of them, or none, and returns how many they are. */
  static int append(SqlConnection database, List<Change> changes) throws SQLException {
    database.rollback();
    List<String> columns = new ArrayList<>();
    for (String column : List.of("ObjectID", "ObjectType", "ChangeType", "Data", "ProcessStatus")) {
      columns.add(database.quoted(column));
    }
    try (PreparedStatement insert =
        database.statement(
            "INSERT INTO "
                + database.quoted("ChangeLog")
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
    database.commit();
    return changes.size();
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
}
