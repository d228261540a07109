package dev.gatehouse.directory.sync.model;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.gatehouse.config.DenyingFacts;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.people.Placement;
import dev.gatehouse.directory.people.StoredPerson;
import dev.gatehouse.directory.people.UsedIds;
import dev.gatehouse.policy.facts.Logins;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All people and accounts, in memory, as one run changes them. */
public final class WorkingCopy {
  public final Settings settings;
  public final long revision;

  /** By id. */
  public final Map<String, StoredPerson> people;

  private final Map<String, Map<String, Account>> accounts;
  private final Map<String, Trees> trees;
  private final Map<String, String> idsByLogin = new HashMap<>();
  private final Set<String> usedIds;
  private final Supplier<DenyingFacts> restrictions;

  /** Those who have changed, as they were before; null for someone new. */
  private final Map<String, @Nullable StoredPerson> changedPeople = new LinkedHashMap<>();

  private final Set<String> startingOver = new HashSet<>();
  private final ListMultimap<String, Account> byOwner = ArrayListMultimap.create(16, 1);

  public WorkingCopy(
      Settings settings,
      long revision,
      Map<String, StoredPerson> people,
      Set<String> usedIds,
      Map<String, Map<String, Account>> accounts,
      Map<String, Trees> trees) {
    this.settings = settings;
    this.revision = revision;
    this.people = people;
    this.usedIds = usedIds;
    this.restrictions = Suppliers.memoize(() -> new DenyingFacts(settings));
    people.forEach((id, person) -> idsByLogin.put(Logins.key(person.own().login()), id));
    this.accounts = accounts;
    this.trees = trees;
    accounts()
        .filter(account -> !account.owner().isEmpty())
        .forEach(account -> byOwner.put(account.owner(), account));
  }

  public Stream<Account> accounts() {
    return accounts.values().stream().flatMap(some -> some.values().stream());
  }

  /** By key, in order. */
  public Map<String, Account> accountsOf(String source) {
    return accounts.computeIfAbsent(source, unused -> new TreeMap<>());
  }

  public List<Account> ownedBy(String person) {
    return byOwner.get(person);
  }

  public void give(Account account, String person, Account.State state) {
    byOwner.remove(account.owner(), account);
    account.settle(person, state, "");
    if (!person.isEmpty()) {
      byOwner.put(person, account);
    }
  }

  public Trees treesOf(String source) {
    return trees.getOrDefault(source, Trees.NONE);
  }

  public void setTrees(String source, Trees next) {
    trees.put(source, next);
  }

  /** Null if the file no longer has it. */
  public @Nullable Source sourceOf(Account account) {
    for (Source source : settings.directory().sources()) {
      if (source.name().equals(account.source)) {
        return source;
      }
    }
    return null;
  }

  /** A source that creates people also says when they have gone. */
  public boolean decidesEmployment(Account account) {
    Source source = sourceOf(account);
    return source != null
        && source.flow(Fields.ACTIVE).in()
        && (source.provision() || account.standing().state() == Account.State.CREATED);
  }

  public StoredPerson person(String key) {
    return requireNonNull(people.get(key));
  }

  /** Null if nobody in the store has it. */
  public @Nullable StoredPerson withLogin(String login) {
    return people.get(idsByLogin.getOrDefault(Logins.key(login), ""));
  }

  public boolean isTaken(String login) {
    return withLogin(login) != null || settings.users().find(login) != null;
  }

  public DenyingFacts restrictions() {
    return restrictions.get();
  }

  public void put(StoredPerson person) {
    String id = person.own().subject();
    StoredPerson old = people.put(id, person);
    if (!changedPeople.containsKey(id)) {
      changedPeople.put(id, old);
    }
    idsByLogin.put(Logins.key(person.own().login()), id);
  }

  /** Creates a person under a login that is free, and gives their id. */
  public String add(String login, Instant now) {
    String id = UsedIds.next(login, usedIds::contains);
    put(
        new StoredPerson(
            User.blank(login, Set.of())
                .withIds(id, id)
                .withLogin(login, id.equals(login) ? 0 : now.toEpochMilli())
                .withNewEpoch(),
            Placement.NONE));
    return id;
  }

  /**
   * Gives a leaver a login like {@code jsmith~2}, so that theirs is free. All else stays theirs.
   */
  public String retire(StoredPerson leaver) {
    String old = leaver.own().login();
    String next = old;
    for (int number = 2; isTaken(next); number++) {
      next = old + "~" + number;
    }
    idsByLogin.remove(Logins.key(old));
    usedIds.add(Logins.key(old));
    put(new StoredPerson(leaver.own().withLogin(next, 0), leaver.placement()));
    return next;
  }

  /** Notes that someone's factors, connected accounts and consents must go. */
  public void startOver(String id) {
    startingOver.add(id);
  }

  public Set<String> startingOver() {
    return startingOver;
  }

  /** As they were before this run. Null if they are new. */
  public @Nullable StoredPerson before(StoredPerson person) {
    return changedPeople.getOrDefault(person.own().subject(), person);
  }

  /** Takes what has changed as given, for a dry run that follows. */
  public void settle() {
    changedPeople.clear();
    startingOver.clear();
    accounts().forEach(account -> account.before = account.standing());
  }

  public boolean isNew(String key) {
    return changedPeople.containsKey(key) && changedPeople.get(key) == null;
  }

  public Stream<StoredPerson> changedPeople() {
    return changedPeople.keySet().stream().map(this::person);
  }
}
