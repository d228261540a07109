package dev.gatehouse.directory.source;

import java.util.List;
import java.util.Map;

/**
 * One row of a table.
 *
 * @param line 0 in a database
 * @param fields trimmed, for each field whose column the table has
 * @param cells all of them, mapped or not; empty in a database
 * @param defect why the fields cannot be trusted, or empty
 * @param version changes whenever the row does; empty where the source does not say
 */
public record Row(
    String table,
    long line,
    Map<String, String> fields,
    List<String> cells,
    String defect,
    String version) {
  public String get(String field) {
    return fields.getOrDefault(field, "");
  }
}
