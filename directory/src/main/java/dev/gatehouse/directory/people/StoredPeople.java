package dev.gatehouse.directory.people;

import com.google.common.collect.Maps;
import dev.gatehouse.config.Secrets;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.User;
import dev.gatehouse.config.Users;
import dev.gatehouse.directory.store.Glance;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.policy.facts.People;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.path.LetterCase;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * The people in the store. Look-ups read a copy in memory, so the gateway can ask on an event loop;
 * {@link #refresh} brings the copy up to date.
 */
public final class StoredPeople implements People {
  private static final String COLUMNS =
      "login, name, first_name, last_name, email, group_names, attributes, certificates, password_hash, disabled, origin, epoch";

  private record Copy(long revision, Map<PersonRow, User> byRow, Users users) {}

  private final Store store;
  private volatile Copy copy = new Copy(-1, Map.of(), new Users(List.of()));

  public StoredPeople(Store store) {
    this.store = store;
  }

  @Override
  public @Nullable Person findActive(String login) {
    return copy.users().findActive(login);
  }

  @Override
  public @Nullable String stampOf(String login) {
    return copy.users().stampOf(login);
  }

  /**
   * Everyone, as of now. If nothing has changed, this costs one small query. Call it outside
   * transactions.
   */
  public Users refresh() {
    long revision = store.number("SELECT people_revision FROM store");
    Copy known = copy;
    return (revision == known.revision() ? known : load()).users();
  }

  private synchronized Copy load() {
    long revision = store.number("SELECT people_revision FROM store");
    Copy old = copy;
    if (revision != old.revision()) {
      // An unchanged person stays the same object, which keeps what is cached about them.
      Map<PersonRow, User> byRow =
          Maps.toMap(
              rows("ORDER BY login_key"),
              row -> old.byRow().containsKey(row) ? old.byRow().get(row) : row.user());
      copy = new Copy(revision, byRow, new Users(List.copyOf(byRow.values())));
    }
    return copy;
  }

  /** Everyone, for a command that only looks. */
  public static List<User> glance(Settings settings) {
    return Glance.at(
            settings, sql -> rows(sql.sql("SELECT " + COLUMNS + " FROM people ORDER BY login_key")))
        .orElse(List.of())
        .stream()
        .map(PersonRow::user)
        .toList();
  }

  private List<PersonRow> rows(String rest, Object... values) {
    return rows(store.sql("SELECT " + COLUMNS + " FROM people " + rest, values));
  }

  private static List<PersonRow> rows(JdbcClient.StatementSpec query) {
    return query
        .query(
            (row, number) ->
                new PersonRow(
                    row.getString(1),
                    row.getString(2),
                    row.getString(3),
                    row.getString(4),
                    row.getString(5),
                    row.getString(6),
                    row.getString(7),
                    row.getString(8),
                    row.getString(9),
                    row.getBoolean(10),
                    row.getString(11),
                    row.getString(12)))
        .list();
  }

  private Optional<PersonRow> row(String login) {
    return rows("WHERE login_key = ?", LetterCase.fold(login)).stream().findFirst();
  }

  /** The issuer of the outside provider that created this person; empty if none did. */
  public String origin(String login) {
    return row(login).map(PersonRow::origin).orElse("");
  }

  /** False if the login is taken, in any letter case. */
  public boolean add(User user, String origin) {
    return changing(
        () -> row(user.login()).isEmpty() && insert(PersonRow.of(user, origin, Secrets.token())));
  }

  /** Changes the person as they are at this moment. False if there is none. */
  public boolean change(String login, UnaryOperator<User> change) {
    return changeIf(login, user -> true, change);
  }

  /**
   * False too if they do not meet the condition at this moment. A change that changes nothing is
   * not announced.
   */
  public boolean changeIf(String login, Predicate<User> condition, UnaryOperator<User> change) {
    return store.exclusively(
        () -> {
          PersonRow old = row(login).filter(row -> condition.test(row.user())).orElse(null);
          if (old == null) {
            return false;
          }
          User changed = change.apply(old.user());
          PersonRow next =
              PersonRow.of(
                  changed,
                  old.origin(),
                  changed.disabled() && !old.disabled() ? Secrets.token() : old.epoch());
          return next.equals(old) || changing(() -> delete(login) && insert(next));
        });
  }

  public boolean remove(String login) {
    return changing(() -> delete(login));
  }

  private boolean changing(Supplier<Boolean> work) {
    return store.exclusively(
        () -> {
          store.sql("UPDATE store SET people_revision = people_revision + 1").update();
          return work.get();
        });
  }

  private boolean delete(String login) {
    return store.sql("DELETE FROM people WHERE login_key = ?", LetterCase.fold(login)).update() > 0;
  }

  private boolean insert(PersonRow row) {
    return store
            .sql(
                "INSERT INTO people (login_key, "
                    + COLUMNS
                    + ") VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                LetterCase.fold(row.login()),
                row.login(),
                row.name(),
                row.firstName(),
                row.lastName(),
                row.email(),
                row.groupNames(),
                row.attributes(),
                row.certificates(),
                row.passwordHash(),
                row.disabled(),
                row.origin(),
                row.epoch())
            .update()
        > 0;
  }
}
