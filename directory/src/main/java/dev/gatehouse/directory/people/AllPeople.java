package dev.gatehouse.directory.people;

import dev.gatehouse.config.users.User;
import dev.gatehouse.config.users.Users;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.policy.facts.People;
import dev.gatehouse.policy.facts.Person;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.transaction.TransactionException;

/**
 * The people whom Gatehouse holds under one configuration: those in its file and, under all other
 * logins and subjects, those in the store.
 */
public final class AllPeople implements People {
  private static final Logger LOG = LoggerFactory.getLogger(AllPeople.class);

  private final Users file;
  private final Store store;
  private final StoredPeople stored;
  private volatile IdentifiedFileUsers settled;

  /** The store's revision when they were settled; -1 if it could not be asked. */
  private long revision = -1;

  private AllPeople(Users file, Store store, StoredPeople stored, IdentifiedFileUsers settled) {
    this.file = file;
    this.store = store;
    this.stored = stored;
    this.settled = settled;
  }

  /** For a server's start. It throws if the store fails. */
  public static AllPeople settle(Users file, Store store, StoredPeople stored) {
    AllPeople people =
        new AllPeople(file, store, stored, new IdentifiedFileUsers(new Users(List.of()), Map.of()));
    people.keepUp();
    return people;
  }

  /** For a command. The store remembers nothing of it. */
  public static AllPeople peek(Users file, Store store, StoredPeople stored) {
    return new AllPeople(file, store, stored, FileUserResolver.peek(file, store, stored));
  }

  /** Those of the next file. It does not fail with the store; {@link #keepUp} then finishes. */
  public AllPeople next(Users nextFile) {
    try {
      return settle(nextFile, store, stored);
    } catch (DataAccessException | TransactionException e) {
      return new AllPeople(nextFile, store, stored, FileUserResolver.without(nextFile, settled));
    }
  }

  /**
   * Settles them if that is still open, or if an admin may have decided about someone who is held.
   */
  public synchronized void keepUp() {
    if (revision >= 0 && settled.held().isEmpty()) {
      return;
    }
    long now = stored.revision();
    if (now == revision) {
      return;
    }
    // Looking first keeps two nodes with different files from rewriting each other's records.
    if (revision < 0 || !FileUserResolver.peek(file, store, stored).held().equals(settled.held())) {
      IdentifiedFileUsers next = FileUserResolver.settle(file, store, stored);
      next.held()
          .forEach(
              (login, doubt) ->
                  LOG.warn("{} is held, and cannot sign in: {}", login, doubt.cause()));
      settled = next;
    }
    revision = now;
  }

  @SuppressWarnings("ReferenceEquality")
  public boolean areOf(Users users) {
    return users == file;
  }

  public IdentifiedFileUsers inFile() {
    return settled;
  }

  /** Someone, disabled or not, by a login in any letter case, as of now. */
  public @Nullable User withLogin(String login) {
    User user = settled.users().find(login);
    return user != null ? user : unlessHidden(stored.refresh().find(login));
  }

  /** Someone, disabled or not, as of now. */
  public @Nullable User withSubject(String subject) {
    User user = settled.users().withSubject(subject);
    return user != null ? user : unlessHidden(stored.refresh().withSubject(subject));
  }

  public Stream<User> all() {
    return Stream.concat(
        settled.users().all().stream(),
        stored.refresh().all().stream().filter(user -> !hides(user)));
  }

  /**
   * Whether the file has the login or the subject of someone in the store. Then the file counts.
   */
  public boolean hides(User inStore) {
    Users users = settled.users();
    return users.find(inStore.login()) != null || users.withSubject(inStore.subject()) != null;
  }

  private @Nullable User unlessHidden(@Nullable User inStore) {
    return inStore == null || hides(inStore) ? null : inStore;
  }

  private @Nullable User inMemory(String subject) {
    User user = settled.users().withSubject(subject);
    return user != null ? user : unlessHidden(stored.inMemory().withSubject(subject));
  }

  @Override
  public @Nullable Person findActive(String subject) {
    User user = inMemory(subject);
    return user == null || user.disabled() ? null : user.person();
  }

  @Override
  public @Nullable String stampOf(String subject) {
    User user = inMemory(subject);
    return user == null ? null : user.stamp();
  }
}
