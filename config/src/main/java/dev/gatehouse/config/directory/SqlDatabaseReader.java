package dev.gatehouse.config.directory;

import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.policy.InvalidRuleException;

/** Reads a source's {@code sql}. */
final class SqlDatabaseReader {
  private SqlDatabaseReader() {}

  static Tables read(Section sql) {
    String url =
        sql.require("url", "\"jdbc:postgresql://db.example.com/connector\"")
            .parse(SqlDatabaseReader::url)
            .orElse("");
    return Tables.of(
        new SqlDatabase(
            url, sql.get("user").name().orElse(""), sql.get("password").text().orElse("")),
        TableKind.values());
  }

  private static String url(String text) throws InvalidRuleException {
    if (!text.startsWith("jdbc:")) {
      throw new InvalidRuleException("write it like jdbc:postgresql://db.example.com/connector");
    }
    return text;
  }
}
