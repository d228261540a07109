package dev.gatehouse.directory.people;

import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.SetMultimap;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.directory.TableKind;
import dev.gatehouse.config.directory.UnreadSources;
import dev.gatehouse.config.users.User;
import dev.gatehouse.config.users.Users;
import dev.gatehouse.directory.store.ReadOnlyStore;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.policy.condition.LooseComparison;
import dev.gatehouse.policy.facts.DirectoryView;
import dev.gatehouse.policy.facts.Logins;
import dev.gatehouse.policy.facts.UnknownFacts;
import dev.gatehouse.policy.path.LetterCase;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The people in the store. Look-ups read a copy in memory, so the gateway can ask on an event loop;
 * {@link #refresh} brings the copy up to date.
 */
public final class StoredPeople implements DirectoryView {
  /**
   * {@code places} has each location, by name and by key, with those above it, in folded letter
   * case.
   */
  private record Copy(
      long revision, Users users, SetMultimap<String, String> places, Set<String> sourcesRead) {}

  private static final String SOURCES_READ = "SELECT name FROM sources WHERE settings <> ''";

  private final Store store;
  private volatile Copy copy =
      new Copy(-1, new Users(List.of()), ImmutableSetMultimap.of(), Set.of());

  public StoredPeople(Store store) {
    this.store = store;
  }

  /** Everyone, as of the last refresh. */
  Users inMemory() {
    return copy.users();
  }

  @Override
  public boolean hasRead(String source) {
    return copy.sourcesRead().contains(source);
  }

  @Override
  public @Nullable Entry entry(String login) {
    return copy.users().find(login);
  }

  @Override
  public Set<String> atOrAbove(String location) {
    String name = LetterCase.fold(location);
    Set<String> chain =
        copy.places()
            .get(copy.places().containsKey(name) ? name : LooseComparison.withoutZeros(name));
    return chain.isEmpty() ? Set.of(name) : chain;
  }

  @Override
  public Collection<? extends Entry> entries() {
    return copy.users().all();
  }

  /** Grows with each change to people or accounts. */
  public long revision() {
    return store.number("SELECT people_revision FROM store");
  }

  /**
   * Everyone, as of now. If nothing has changed, this costs one small query. Call it outside
   * transactions.
   */
  public Users refresh() {
    long revision = revision();
    Copy known = copy;
    return (revision == known.revision() ? known : load()).users();
  }

  /**
   * Reads only the rows that have changed. The others stay the same objects, which keeps what is
   * cached about them.
   */
  private synchronized Copy load() {
    long revision = revision();
    Copy old = copy;
    if (revision == old.revision()) {
      return old;
    }
    long since = revision < old.revision() ? -1 : old.revision();
    // Asked first, so that the people of a source that counts as read are among the rows.
    Set<String> sourcesRead = Set.copyOf(store.texts(SOURCES_READ));
    Map<String, User> changed = new HashMap<>();
    PersonRows.read(
        store.sql(PersonRows.SELECT + "WHERE revision > ?", since),
        kept -> changed.put(Logins.key(kept.own().login()), kept.whole()));
    // A key without a row is of someone who came after the first query; the next refresh has them.
    List<User> all =
        store.texts("SELECT login_key FROM people ORDER BY login_key").stream()
            .map(key -> changed.containsKey(key) ? changed.get(key) : old.users().find(key))
            .filter(Objects::nonNull)
            .toList();
    boolean treesChanged = store.number("SELECT COUNT(*) FROM trees WHERE revision > ?", since) > 0;
    copy = new Copy(revision, new Users(all), treesChanged ? places() : old.places(), sourcesRead);
    return copy;
  }

  private SetMultimap<String, String> places() {
    ImmutableSetMultimap.Builder<String, String> places = ImmutableSetMultimap.builder();
    for (String json :
        store.texts("SELECT nodes FROM trees WHERE kind = ?", TableKind.LOCATIONS.key())) {
      Tree tree = Tree.read(json);
      for (String key : tree.nodes().keySet()) {
        List<String> chain = Lists.transform(tree.chain(key), LetterCase::fold);
        places.putAll(chain.get(0), chain);
        if (tree.keyOfName(key) == null) {
          places.putAll(LetterCase.fold(key), chain);
        }
      }
    }
    return places.build();
  }

  /** Everyone, for a command that only looks. */
  public static List<User> readOnly(Settings settings) {
    List<User> all = new ArrayList<>();
    return ReadOnlyStore.at(
            settings,
            sql -> {
              Set<String> read =
                  Set.copyOf(sql.sql(SOURCES_READ).query((row, number) -> row.getString(1)).list());
              UnknownFacts unread = new UnreadSources(settings.directory(), read::contains).facts();
              PersonRows.read(
                  sql.sql(PersonRows.SELECT + "ORDER BY login_key"),
                  kept -> {
                    User user = kept.whole();
                    all.add(
                        user.withProfile(
                            user.person().withUnread(unread), user.firstName(), user.lastName()));
                  });
              return all;
            })
        .orElse(all);
  }

  /** Straight from the store, by id. */
  public Map<String, StoredPerson> readAll() {
    Map<String, StoredPerson> all = new LinkedHashMap<>();
    PersonRows.read(
        store.sql(PersonRows.SELECT + "ORDER BY login_key"),
        kept -> all.put(kept.own().subject(), kept));
    return all;
  }

  /** Straight from the store. */
  public Optional<StoredPerson> read(String login) {
    List<StoredPerson> found = new ArrayList<>();
    PersonRows.read(
        store.sql(PersonRows.SELECT + "WHERE login_key = ?", Logins.key(login)), found::add);
    return found.stream().findFirst();
  }

  /** The issuer of the outside provider that created this person; empty if none did. */
  public String origin(String login) {
    return store.texts("SELECT origin FROM people WHERE login_key = ?", Logins.key(login)).stream()
        .findFirst()
        .orElse("");
  }

  /** Gives them an id. False if the login is taken, in any letter case. */
  public boolean add(User user, String origin) {
    return store.exclusively(
        () -> {
          String id = UsedIds.next(user.login(), new UsedIds(store)::has);
          return read(user.login()).isEmpty()
              && write(
                  new StoredPerson(user.withIds(id, id).withNewEpoch(), Placement.NONE), origin);
        });
  }

  /** They keep their id, and all that hangs on it. False if someone else has the new login. */
  public boolean rename(String login, String next) {
    return store.exclusively(
        () ->
            (Logins.same(login, next) || read(next).isEmpty())
                && change(login, user -> user.withLogin(next, 0)));
  }

  /**
   * Changes the person as they are at this moment, without what their accounts add. False if there
   * is none.
   */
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
          StoredPerson old = read(login).filter(kept -> condition.test(kept.whole())).orElse(null);
          if (old == null) {
            return false;
          }
          User changed = change.apply(old.own());
          StoredPerson next =
              new StoredPerson(
                  changed.disabled() && !old.own().disabled() ? changed.withNewEpoch() : changed,
                  old.placement());
          return PersonRows.values(next, "", 0).equals(PersonRows.values(old, "", 0))
              || write(next, "");
        });
  }

  /**
   * The account that created someone who has not left can create a person anew. Their others wait
   * for an admin, so that the next holder of the login does not get them. With {@code staysInFile},
   * they go on under {@code users}, and keep their credentials.
   */
  public boolean remove(String login, boolean staysInFile) {
    return store.exclusively(
        () -> {
          StoredPerson kept = read(login).orElse(null);
          if (kept == null) {
            return false;
          }
          String id = kept.own().subject();
          announce();
          store
              .sql(
                  "UPDATE accounts SET owner = '', note = '', state = CASE WHEN state = 'created' AND ? THEN 'new' ELSE 'orphaned' END WHERE owner = ?",
                  !kept.placement().left(),
                  id)
              .update();
          if (staysInFile) {
            // No server may have seen that file yet, and then nothing else would tell who they are.
            store
                .sql(
                    "INSERT INTO file_people VALUES (?, '', ?, '', '', '', TRUE, 0) ON CONFLICT DO NOTHING",
                    id,
                    kept.own().login())
                .update();
          } else {
            store.sql("DELETE FROM file_people WHERE subject = ?", id).update();
            new Credentials(store).removeAll(List.of(id));
          }
          new UsedIds(store).add(Stream.of(id, login));
          return store.sql("DELETE FROM people WHERE id = ?", id).update() > 0;
        });
  }

  private boolean write(StoredPerson kept, String origin) {
    write(List.of(kept), origin, announce());
    return true;
  }

  private void write(List<StoredPerson> people, String origin, long revision) {
    store.batch(
        PersonRows.WRITE, people.stream().map(kept -> PersonRows.values(kept, origin, revision)));
    new UsedIds(store)
        .add(
            people.stream()
                .map(StoredPerson::own)
                .filter(user -> !user.subject().equals(user.login()))
                .map(User::subject));
  }

  /** Adds or replaces people, in a transaction that has {@link #announce}d this revision. */
  public void writeAll(Stream<StoredPerson> people, long revision) {
    write(people.toList(), "", revision);
  }

  /** Tells other processes that something changes in this transaction, and gives its revision. */
  public long announce() {
    store.sql("UPDATE store SET people_revision = people_revision + 1").update();
    return revision();
  }
}
