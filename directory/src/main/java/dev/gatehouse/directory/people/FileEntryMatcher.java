package dev.gatehouse.directory.people;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multiset;
import dev.gatehouse.config.users.User;
import dev.gatehouse.config.users.Users;
import dev.gatehouse.policy.facts.Logins;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Works out who each entry under {@code users} is: someone whom the store remembers, or someone
 * new.
 *
 * <p>An {@code id} that the store knows settles it. Otherwise an entry is the login's last holder
 * if its password hash is theirs, or if neither name nor address says otherwise. If that is in
 * doubt, it is someone new and gets nothing of the earlier person's; but where that would leave a
 * password alone in place of two factors, it is held until an admin has decided.
 */
final class FileEntryMatcher {
  /**
   * What the store says beside its records. {@code isUsed} takes the {@link Logins#key} of an id.
   */
  record Facts(Users stored, Predicate<String> hasFactors, Predicate<String> isUsed) {}

  private final Users file;
  private final Facts facts;
  private final List<FileUserRow> records;
  private final Map<String, FileUserRow> byId = new HashMap<>();
  private final ListMultimap<String, FileUserRow> byLogin = ArrayListMultimap.create(16, 1);
  private final Map<String, FileUserRow> claimed = new HashMap<>();
  private final Map<String, FileUserRow> byEntry = new HashMap<>();
  private final Map<String, IdentifiedFileUsers.Doubt> held = new TreeMap<>();
  private final List<String> notices = new ArrayList<>();
  private final Multiset<String> passwords = HashMultiset.create();
  private final long number;

  FileEntryMatcher(Users file, List<FileUserRow> records, Facts facts) {
    this.file = file;
    this.facts = facts;
    this.records = records;
    this.number = records.stream().mapToLong(FileUserRow::number).max().orElse(0) + 1;
    records.forEach(record -> byId.put(record.subject(), record));
    records.forEach(record -> byId.put(record.id(), record));
    records.stream()
        .sorted(
            Comparator.comparing(FileUserRow::inFile)
                .thenComparingLong(FileUserRow::number)
                .reversed())
        .forEach(record -> byLogin.put(Logins.key(record.login()), record));

    // Each pass takes the entries that those before it have left.
    file.all().forEach(this::byWrittenId);
    unsettled().forEach(this::asHolderOfLogin);
    List<User> rest = unsettled();
    Map<String, FileUserRow> leftByPassword = new HashMap<>();
    unclaimed().forEach(record -> leftByPassword.put(record.marks().password(), record));
    records.forEach(record -> passwords.add(record.marks().password()));
    rest.forEach(user -> asNewcomer(user, leftByPassword));
  }

  private List<User> unsettled() {
    return file.all().stream()
        .filter(user -> !byEntry.containsKey(user.login()) && !held.containsKey(user.login()))
        .toList();
  }

  private Stream<FileUserRow> unclaimed() {
    return records.stream().filter(record -> !claimed.containsKey(record.subject()));
  }

  private void byWrittenId(User user) {
    String id = file.writtenId(user);
    if (id.isEmpty()) {
      return;
    }
    FileUserRow record = byId.get(id);
    String subject =
        record != null ? record.subject() : facts.stored().withSubject(id) != null ? id : null;
    if (subject != null && !claimed.containsKey(subject)) {
      claim(user, subject, record);
    } else if (subject != null
        || facts.isUsed().test(Logins.key(id))
        || facts.stored().find(id) != null) {
      held.put(
          user.login(),
          new IdentifiedFileUsers.Doubt(
              "", "the id " + id + " is or was someone else's; choose another"));
    }
  }

  private void asHolderOfLogin(User user) {
    FileUserRow.Marks marks = FileUserRow.Marks.of(user);
    List<FileUserRow> holders = holdersOf(user);
    for (int i = 0; i < holders.size(); i++) {
      FileUserRow holder = holders.get(i);
      // An earlier holder comes back only with an earlier file.
      if (isSame(user, marks, holder)
          && (i == 0
              || (marks.samePassword(holder.marks()) && !marks.contradicts(holder.marks())))) {
        claim(user, holder.subject(), holder);
        return;
      }
    }
  }

  /** The latest first. */
  private List<FileUserRow> holdersOf(User user) {
    return byLogin.get(Logins.key(user.login())).stream()
        .filter(record -> !claimed.containsKey(record.subject()))
        .toList();
  }

  private boolean isSame(User user, FileUserRow.Marks marks, FileUserRow holder) {
    boolean newId = !file.writtenId(user).isEmpty();
    if (newId && !holder.writtenId().isEmpty()) {
      return false;
    }
    if (marks.contradicts(holder.marks())) {
      return !newId && marks.samePassword(holder.marks());
    }
    if (marks.samePassword(holder.marks())) {
      return true;
    }
    // A login's address and even its name can pass on with it, so beside a new id they prove
    // nothing.
    boolean newPassword = !holder.marks().password().isEmpty();
    return !(newId && newPassword)
        && (marks.agrees(holder.marks()) || (holder.inFile() && !holder.marks().describes()));
  }

  private void asNewcomer(User user, Map<String, FileUserRow> leftByPassword) {
    FileUserRow earlier = mayBe(user, leftByPassword);
    if (earlier != null && facts.hasFactors().test(earlier.subject())) {
      held.put(
          user.login(),
          new IdentifiedFileUsers.Doubt(
              earlier.subject(),
              "it is not clear whether this is the "
                  + earlier.login()
                  + " from before, who has a second factor. If so, set `id: "
                  + earlier.id()
                  + "` in the entry; if not, run `gatehouse user reset-mfa "
                  + user.login()
                  + "`"));
      return;
    }
    if (earlier != null) {
      notices.add(
          user.login()
              + " counts as someone new, as too much of the entry has changed; if it is the "
              + earlier.login()
              + " from before, set `id: "
              + earlier.id()
              + "` in it");
    }
    claim(user, newSubject(user), null);
  }

  /** Whom an entry that has not been recognised could still be; null if nobody. */
  private @Nullable FileUserRow mayBe(User user, Map<String, FileUserRow> leftByPassword) {
    FileUserRow.Marks marks = FileUserRow.Marks.of(user);
    FileUserRow holder = Iterables.getFirst(holdersOf(user), null);
    User stored = facts.stored().find(user.login());
    if (stored != null
        && !claimed.containsKey(stored.subject())
        && (holder == null || !holder.inFile())) {
      holder =
          new FileUserRow(
              stored.subject(), "", stored.login(), FileUserRow.Marks.of(stored), false, 0);
    }
    if (holder == null) {
      // The login itself may be what has changed.
      FileUserRow renamed = leftByPassword.get(marks.password());
      boolean alike =
          renamed != null
              && marks.samePassword(renamed.marks())
              // A hash that many share, as a first password, says nothing by itself.
              && (marks.agrees(renamed.marks()) || passwords.count(marks.password()) == 1);
      return alike ? renamed : null;
    }
    // A new id says that it is someone new, unless all else suggests a slip.
    boolean same = marks.samePassword(holder.marks());
    boolean other = marks.contradicts(holder.marks());
    boolean saidToBeNew =
        !file.writtenId(user).isEmpty()
            && (holder.writtenId().isEmpty() ? other && !same : other || !same);
    return saidToBeNew ? null : holder;
  }

  /**
   * It is not random, so that a command that only looks names the one that the server will give.
   */
  private String newSubject(User user) {
    String subject = user.login();
    for (int holder = 2; isTaken(subject); holder++) {
      subject =
          UUID.nameUUIDFromBytes((Logins.key(user.login()) + " " + holder).getBytes(UTF_8))
              .toString();
    }
    return subject;
  }

  private boolean isTaken(String subject) {
    return facts.isUsed().test(Logins.key(subject))
        || byId.containsKey(subject)
        || facts.stored().find(subject) != null;
  }

  private void claim(User user, String subject, @Nullable FileUserRow before) {
    String written = file.writtenId(user);
    FileUserRow record =
        new FileUserRow(
            subject,
            written.isEmpty() && before != null ? before.writtenId() : written,
            user.login(),
            FileUserRow.Marks.of(user),
            true,
            before != null
                    && before.inFile()
                    && before.number() > 0
                    && before.login().equals(user.login())
                ? before.number()
                : number);
    claimed.put(subject, record);
    byEntry.put(user.login(), record);
  }

  IdentifiedFileUsers result() {
    List<User> users =
        file.all().stream()
            .map(
                user -> {
                  FileUserRow record = byEntry.get(user.login());
                  return record == null ? held(user) : user.withIds(record.id(), record.subject());
                })
            .toList();
    return new IdentifiedFileUsers(users.equals(file.all()) ? file : new Users(users), held);
  }

  /** No subject starts with a space, so nothing that is stored is theirs. */
  static User held(User user) {
    return user.withIds("", " " + user.login()).withDisabled(true);
  }

  /** The records that are new or have changed. */
  List<FileUserRow> changes() {
    Set<FileUserRow> before = new HashSet<>(records);
    return Stream.concat(claimed.values().stream(), unclaimed().map(FileUserRow::gone))
        .filter(record -> !before.contains(record))
        .toList();
  }

  /** What an admin should hear of, once. */
  List<String> notices() {
    return notices;
  }
}
