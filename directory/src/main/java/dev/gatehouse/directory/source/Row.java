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
 * @param fromTheRight for a row with more or fewer cells than its header, its fields if its last
 *     cell is in the last column
 * @param cutField the field in its last cell if the file ends there, with no line break; else empty
 */
public record Row(
    String table,
    long line,
    Map<String, String> fields,
    List<String> cells,
    String defect,
    String version,
    Map<String, String> fromTheRight,
    String cutField) {

  /** A row that comes from no file, and so has no line and cannot be misshapen. */
  static Row of(String table, Map<String, String> fields, String version) {
    return new Row(table, 0, fields, List.of(), "", version, Map.of(), "");
  }

  Row cutIn(String field) {
    return new Row(table, line, fields, cells, defect, version, fromTheRight, field);
  }

  public String get(String field) {
    return fields.getOrDefault(field, "");
  }
}
