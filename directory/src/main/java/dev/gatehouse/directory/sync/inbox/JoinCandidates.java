package dev.gatehouse.directory.sync.inbox;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.people.Placement;
import dev.gatehouse.directory.people.StoredPerson;
import dev.gatehouse.directory.sync.model.Account;
import dev.gatehouse.directory.sync.model.PersonFields;
import dev.gatehouse.directory.sync.model.Trees;
import dev.gatehouse.directory.sync.model.WorkingCopy;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.condition.JoinRule;
import dev.gatehouse.policy.condition.LooseComparison;
import dev.gatehouse.policy.facts.Truth;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Finds the people, in the store or in the file, whom a join rule matches with an account. */
final class JoinCandidates {
  /** Beyond this many, a rule says too little to be tried on each. */
  private static final int MOST_TRIED = 2_000;

  /** Starts the key of someone in the file, as it starts no id. */
  private static final String IN_FILE = " ";

  private final WorkingCopy working;
  private final JoinRule rule;
  private final Set<String> accountFields;
  private final Set<String> personFields;

  /** By field and by the hash of its value. The rule itself has the last word. */
  private final Map<String, ListMultimap<Integer, String>> indexes = new HashMap<>();

  JoinCandidates(WorkingCopy working, JoinRule rule) {
    this.working = working;
    this.rule = rule;
    this.accountFields = rule.expression().fieldsOf("account");
    this.personFields = rule.expression().fieldsOf("person");
  }

  /**
   * Keys for {@link #person}; for someone in the store, that is their id. Throws if there is no
   * telling.
   */
  List<String> of(Account account) throws InvalidRuleException {
    Trees trees = working.treesOf(account.source);
    List<String> worthTrying =
        rule.candidates(
            (accountField, personField) -> {
              String value =
                  LooseComparison.key(
                      accountField.equals(Fields.KEY)
                          ? account.key
                          : trees.valueOf(account, accountField));
              return value.isEmpty()
                  ? List.<String>of()
                  : indexes.computeIfAbsent(personField, this::index).get(value.hashCode());
            });
    if (worthTrying.size() > MOST_TRIED) {
      throw new InvalidRuleException("the join rule leads to more than " + MOST_TRIED + " people");
    }
    List<String> matching = new ArrayList<>();
    for (String key : new TreeSet<>(worthTrying)) {
      Truth truth =
          rule.expression()
              .test(
                  Map.of(
                      "account",
                      account.view(accountFields, trees),
                      "person",
                      PersonFields.view(person(key), working.ownedBy(key), personFields)));
      if (truth == Truth.UNKNOWN) {
        throw new InvalidRuleException("the join rule fails on " + person(key).own().login());
      }
      if (truth == Truth.TRUE) {
        matching.add(key);
      }
    }
    return matching;
  }

  private ListMultimap<Integer, String> index(String field) {
    ListMultimap<Integer, String> index = ArrayListMultimap.create(16, 1);
    working.people.forEach(
        (id, person) -> {
          if (working.settings.users().find(person.own().login()) == null) {
            enter(index, field, id);
          }
        });
    working.settings.users().all().forEach(user -> enter(index, field, IN_FILE + user.login()));
    return index;
  }

  private void enter(ListMultimap<Integer, String> index, String field, String key) {
    String value =
        LooseComparison.key(PersonFields.known(person(key), working.ownedBy(key), field));
    if (!value.isEmpty()) {
      index.put(value.hashCode(), key);
    }
  }

  /** Call when a person has been created, or has got an account. */
  void learn(String key) {
    indexes.forEach((field, index) -> enter(index, field, key));
  }

  StoredPerson person(String key) {
    User inFile =
        isInFile(key) ? working.settings.users().find(key.substring(IN_FILE.length())) : null;
    return inFile != null ? new StoredPerson(inFile, Placement.NONE) : working.person(key);
  }

  static boolean isInFile(String key) {
    return key.startsWith(IN_FILE);
  }

  /**
   * Whether the rule compares only fields that are not given to the next person, as a login or an
   * address is.
   */
  boolean ruleIsProof() {
    return Collections.disjoint(
        personFields,
        Set.of(Fields.LOGIN, Fields.EMAIL, Fields.NAME, Fields.FIRST_NAME, Fields.LAST_NAME));
  }
}
