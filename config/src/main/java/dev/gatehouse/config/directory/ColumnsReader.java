package dev.gatehouse.config.directory;

import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.yaml.Value;
import java.util.LinkedHashMap;
import java.util.Map;

/** Reads the {@code map} of a source or of one of its files. */
final class ColumnsReader {
  private ColumnsReader() {}

  /** Columns, by field. */
  static Map<String, String> read(Value map) {
    Map<String, String> columns = new LinkedHashMap<>();
    map.entries()
        .forEach(
            (field, column) -> {
              // A misspelt switch would become a harmless attribute, and its leavers would stay in.
              TableKind.USERS.fields().keySet().stream()
                  .filter(
                      usual ->
                          !usual.equals(field)
                              && usual
                                  .replace("-", "")
                                  .equalsIgnoreCase(field.replaceAll("[-_ ]", "")))
                  .forEach(
                      usual -> column.keyError("write this field as " + ErrorPhrases.quote(usual)));
              if (field.equals(Fields.GROUPS)) {
                column.keyError(
                    "groups come from a file of their own; name it under csv.memberships");
              }
              column.name().ifPresent(name -> columns.put(field, name));
            });
    return columns;
  }
}
