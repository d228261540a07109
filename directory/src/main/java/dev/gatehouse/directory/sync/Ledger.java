package dev.gatehouse.directory.sync;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.directory.people.Kept;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All people and accounts, in memory, as one run changes them. */
final class Ledger {
  final Settings settings;
  final long revision;

  /** By login in folded letter case. */
  final Map<String, Kept> people;

  private final Map<String, Map<String, Account>> accounts;
  private final Map<String, Trees> trees;
  private final Set<String> changedPeople = new LinkedHashSet<>();
  private final Set<String> newPeople = new HashSet<>();
  private final ListMultimap<String, Account> byOwner = ArrayListMultimap.create(16, 1);

  Ledger(
      Settings settings,
      long revision,
      Map<String, Kept> people,
      Map<String, Map<String, Account>> accounts,
      Map<String, Trees> trees) {
    this.settings = settings;
    this.revision = revision;
    this.people = people;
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

  Kept person(String key) {
    return requireNonNull(people.get(key));
  }

  void put(String key, Kept person) {
    changedPeople.add(key);
    if (people.put(key, person) == null) {
      newPeople.add(key);
    }
  }

  /** Takes what has changed as given, for a dry run that follows. */
  void settle() {
    changedPeople.clear();
    newPeople.clear();
    accounts().forEach(account -> account.before = account.standing());
  }

  boolean isNew(String key) {
    return newPeople.contains(key);
  }

  Stream<Kept> changedPeople() {
    return changedPeople.stream().map(this::person);
  }
}
