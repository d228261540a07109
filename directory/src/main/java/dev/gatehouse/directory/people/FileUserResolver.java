package dev.gatehouse.directory.people;

import com.google.common.base.Suppliers;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.users.User;
import dev.gatehouse.config.users.Users;
import dev.gatehouse.directory.store.ReadOnlyStore;
import dev.gatehouse.directory.store.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Settles who the people under {@code users} are, by what the store remembers of them. */
public final class FileUserResolver {
  private static final Logger LOG = LoggerFactory.getLogger(FileUserResolver.class);

  private FileUserResolver() {}

  /** For the file that is put in force: the store remembers the result. */
  static IdentifiedFileUsers settle(Users file, Store store, StoredPeople people) {
    while (true) {
      long revision = people.revision();
      FileEntryMatcher found = recognise(file, store::sql, people.refresh());
      List<FileUserRow> changes = found.changes();
      // Of two nodes that settle at once, the later starts over.
      if (changes.isEmpty()
          || store.exclusively(
              () -> people.revision() == revision && write(changes, store, people))) {
        found.notices().forEach(LOG::warn);
        return found.result();
      }
    }
  }

  private static boolean write(List<FileUserRow> changes, Store store, StoredPeople people) {
    people.announce();
    store.batch(
        "DELETE FROM file_people WHERE subject = ?",
        changes.stream().map(record -> List.of(record.subject())));
    store.batch(
        "INSERT INTO file_people VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        changes.stream()
            .map(
                record ->
                    List.of(
                        record.subject(),
                        record.writtenId(),
                        record.login(),
                        record.marks().password(),
                        record.marks().name(),
                        record.marks().email(),
                        record.inFile(),
                        record.number())));
    new UsedIds(store)
        .add(
            changes.stream()
                .flatMap(record -> Stream.of(record.subject(), record.id()).distinct()));
    return true;
  }

  /** For a command, whose file may not be the one in force: nothing is remembered. */
  static IdentifiedFileUsers peek(Users file, Store store, StoredPeople people) {
    return recognise(file, store::sql, people.refresh()).result();
  }

  /** For a command that only looks. {@code stored} are the people in the store. */
  public static Users readOnly(Settings settings, Users file, List<User> stored) {
    return ReadOnlyStore.at(
            settings,
            sql -> {
              boolean migrated =
                  !sql.sql("SELECT version FROM flyway_schema_history WHERE version = '6'")
                      .query()
                      .listOfRows()
                      .isEmpty();
              return migrated
                  ? recognise(file, sql::sql, new Users(stored)).result().users()
                  : file;
            })
        .orElse(file);
  }

  private static FileEntryMatcher recognise(
      Users file, Function<String, JdbcClient.StatementSpec> sql, Users stored) {
    List<FileUserRow> records =
        sql.apply(
                "SELECT subject, written_id, login, password, name, email, in_file, number FROM file_people")
            .query(
                (row, number) ->
                    new FileUserRow(
                        row.getString(1),
                        row.getString(2),
                        row.getString(3),
                        new FileUserRow.Marks(row.getString(4), row.getString(5), row.getString(6)),
                        row.getBoolean(7),
                        row.getLong(8)))
            .list();
    Supplier<Set<String>> used =
        Suppliers.memoize(() -> column(sql, "SELECT id_key FROM used_ids"));
    Supplier<Set<String>> withFactors =
        Suppliers.memoize(() -> column(sql, "SELECT DISTINCT subject FROM factors"));
    return new FileEntryMatcher(
        file,
        records,
        new FileEntryMatcher.Facts(
            stored, subject -> withFactors.get().contains(subject), id -> used.get().contains(id)));
  }

  private static Set<String> column(Function<String, JdbcClient.StatementSpec> sql, String query) {
    return sql.apply(query).query((row, number) -> row.getString(1)).set();
  }

  /**
   * While the store cannot be reached: those who were settled before and are plainly the same stay
   * who they are, and all others are held. So a reload can still take someone out.
   */
  static IdentifiedFileUsers without(Users file, IdentifiedFileUsers before) {
    List<FileUserRow> records =
        before.users().all().stream()
            .filter(user -> !before.held().containsKey(user.login()))
            .map(
                user ->
                    new FileUserRow(
                        user.subject(),
                        user.person().id().equals(user.subject()) ? "" : user.person().id(),
                        user.login(),
                        FileUserRow.Marks.of(user),
                        true,
                        1))
            .toList();
    Set<String> known = records.stream().map(FileUserRow::subject).collect(Collectors.toSet());
    Users found =
        new FileEntryMatcher(
                file,
                records,
                new FileEntryMatcher.Facts(new Users(List.of()), subject -> true, id -> false))
            .result()
            .users();
    Map<String, IdentifiedFileUsers.Doubt> held = new TreeMap<>();
    List<User> users = new ArrayList<>();
    for (User user : found.all()) {
      boolean same = known.contains(user.subject());
      users.add(same ? user : FileEntryMatcher.held(user));
      if (!same) {
        held.put(
            user.login(),
            new IdentifiedFileUsers.Doubt(
                "", "the entry is new or has changed, and the store cannot be reached"));
      }
    }
    return new IdentifiedFileUsers(new Users(users), held);
  }
}
