package dev.gatehouse.directory.store;

import dev.gatehouse.policy.facts.Logins;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.flywaydb.core.api.MigrationVersion;
import org.flywaydb.core.api.migration.Context;
import org.flywaydb.core.api.migration.JavaMigration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.RowCallbackHandler;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/**
 * Version 6 of the schema: what the step to ids needs beyond SQL. Like a released file, it never
 * changes.
 */
final class LoginKeysMigration implements JavaMigration {
  private static final Logger LOG = LoggerFactory.getLogger(LoginKeysMigration.class);

  @Override
  public MigrationVersion getVersion() {
    return MigrationVersion.fromVersion("6");
  }

  @Override
  public String getDescription() {
    return "login keys";
  }

  @Override
  public @Nullable Integer getChecksum() {
    return null;
  }

  @Override
  public boolean canExecuteInTransaction() {
    return true;
  }

  @Override
  public void migrate(Context context) {
    JdbcClient sql =
        JdbcClient.create(new SingleConnectionDataSource(context.getConnection(), true));
    texts(sql, "SELECT subject FROM file_people").forEach(id -> markUsed(sql, id));
    rekey(sql);
    // When they left was not kept, so their time away counts from now.
    sql.sql(
            "UPDATE people SET placement = substr(placement, 1, length(placement) - 1) || ? WHERE placement LIKE '%\"left\":true%'")
        .param(",\"leftAt\":" + System.currentTimeMillis() + "}")
        .update();
  }

  /**
   * Logins were compared like paths. Of two that are one now, the one that can be typed keeps its
   * login.
   */
  private static void rekey(JdbcClient sql) {
    Set<String> keys = new HashSet<>();
    List<String> moving = new ArrayList<>();
    sql.sql("SELECT login, login_key FROM people ORDER BY login_key")
        .query(
            (RowCallbackHandler)
                row -> {
                  if (Logins.key(row.getString(1)).equals(row.getString(2))) {
                    keys.add(row.getString(2));
                  } else {
                    moving.add(row.getString(1));
                  }
                });
    moving.sort(
        Comparator.comparing(login -> !Normalizer.isNormalized(login, Normalizer.Form.NFKC)));
    // No login starts with a space, so these keys are free while the others move.
    moving.forEach(
        id ->
            sql.sql("UPDATE people SET login_key = ? WHERE id = ?").params(" " + id, id).update());
    for (String id : moving) {
      String login = id;
      for (int number = 2; !keys.add(Logins.key(login)); number++) {
        login = id + "~" + number;
      }
      sql.sql("UPDATE people SET login_key = ?, login = ? WHERE id = ?")
          .params(Logins.key(login), login, id)
          .update();
      if (!login.equals(id)) {
        markUsed(sql, id);
        LOG.warn(
            "two people had the login {} in different encodings, so one is now {}; see `gatehouse user rename`",
            id,
            login);
      }
    }
  }

  private static List<String> texts(JdbcClient sql, String query) {
    return sql.sql(query).query((row, number) -> row.getString(1)).list();
  }

  private static void markUsed(JdbcClient sql, String id) {
    sql.sql("INSERT INTO used_ids VALUES (?) ON CONFLICT DO NOTHING")
        .param(Logins.key(id))
        .update();
  }
}
