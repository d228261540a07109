package dev.gatehouse.directory.sync;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.gatehouse.config.Restrictions;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.User;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.directory.people.Kept;
import dev.gatehouse.directory.people.Placement;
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
final class Ledger {
  final Settings settings;
  final long revision;

  /** By id. */
  final Map<String, Kept> people;

  private final Map<String, Map<String, Account>> accounts;
  private final Map<String, Trees> trees;
  private final Map<String, String> idsByLogin = new HashMap<>();
  private final Set<String> usedIds;
  private final Supplier<Restrictions> restrictions;

  /** Those who have changed, as they were before; null for someone new. */
  private final Map<String, @Nullable Kept> changedPeople = new LinkedHashMap<>();

  private final Set<String> startingOver = new HashSet<>();
  private final ListMultimap<String, Account> byOwner = ArrayListMultimap.create(16, 1);

  Ledger(
      Settings settings,
      long revision,
      Map<String, Kept> people,
      Set<String> usedIds,
      Map<String, Map<String, Account>> accounts,
      Map<String, Trees> trees) {
    this.settings = settings;
    this.revision = revision;
    this.people = people;
    this.usedIds = usedIds;
    this.restrictions = Suppliers.memoize(() -> new Restrictions(settings));
    people.forEach((id, person) -> idsByLogin.put(Logins.key(person.own().login()), id));
    this.accounts = accounts;
    this.trees = trees;
    accounts()
        .filter(account -> !account.owner().isEmpty())
        .forEach(account -> byOwner.put(account.owner(), account));
  }

  Stream<Account> accounts() {
    return accounts.values().stream().flatMap(some -> some.values().stream());
  }

  /** By key, in order. */
  Map<String, Account> accountsOf(String source) {
    return accounts.computeIfAbsent(source, unused -> new TreeMap<>());
  }

  List<Account> ownedBy(String person) {
    return byOwner.get(person);
  }

  void give(Account account, String person, Account.State state) {
    byOwner.remove(account.owner(), account);
    account.settle(person, state, "");
    if (!person.isEmpty()) {
      byOwner.put(person, account);
    }
  }

  Trees treesOf(String source) {
    return trees.getOrDefault(source, Trees.NONE);
  }

  void setTrees(String source, Trees next) {
    trees.put(source, next);
  }

  /** Null if the file no longer has it. */
  @Nullable Source sourceOf(Account account) {
    for (Source source : settings.directory().sources()) {
      if (source.name().equals(account.source)) {
        return source;
      }
    }
    return null;
  }

  /** A source that creates people also says when they have gone. */
  boolean decidesEmployment(Account account) {
    Source source = sourceOf(account);
    return source != null
        && source.flow(Fields.ACTIVE).in()
        && (source.provision() || account.standing().state() == Account.State.CREATED);
  }

  Kept person(String key) {
    return requireNonNull(people.get(key));
  }

  /** Null if nobody in the store has it. */
  @Nullable Kept withLogin(String login) {
    return people.get(idsByLogin.getOrDefault(Logins.key(login), ""));
  }

  boolean isTaken(String login) {
    return withLogin(login) != null || settings.users().find(login) != null;
  }

  Restrictions restrictions() {
    return restrictions.get();
  }

  void put(Kept person) {
    String id = person.own().subject();
    Kept old = people.put(id, person);
    if (!changedPeople.containsKey(id)) {
      changedPeople.put(id, old);
    }
    idsByLogin.put(Logins.key(person.own().login()), id);
  }

  /** Creates a person under a login that is free, and gives their id. */
  String add(String login, Instant now) {
    String id = UsedIds.next(login, usedIds::contains);
    put(
        new Kept(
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
  String retire(Kept leaver) {
    String old = leaver.own().login();
    String next = old;
    for (int number = 2; isTaken(next); number++) {
      next = old + "~" + number;
    }
    idsByLogin.remove(Logins.key(old));
    usedIds.add(Logins.key(old));
    put(new Kept(leaver.own().withLogin(next, 0), leaver.placement()));
    return next;
  }

  /** Notes that someone's factors, connected accounts and consents must go. */
  void startOver(String id) {
    startingOver.add(id);
  }

  Set<String> startingOver() {
    return startingOver;
  }

  /** As they were before this run. Null if they are new. */
  @Nullable Kept before(Kept person) {
    return changedPeople.getOrDefault(person.own().subject(), person);
  }

  /** Takes what has changed as given, for a dry run that follows. */
  void settle() {
    changedPeople.clear();
    startingOver.clear();
    accounts().forEach(account -> account.before = account.standing());
  }

  boolean isNew(String key) {
    return changedPeople.containsKey(key) && changedPeople.get(key) == null;
  }

  Stream<Kept> changedPeople() {
    return changedPeople.keySet().stream().map(this::person);
  }
}
