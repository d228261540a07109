package dev.gatehouse.directory.sync.read;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.SetMultimap;
import com.google.common.primitives.Ints;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.directory.TableKind;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.directory.people.Tree;
import dev.gatehouse.directory.people.ValueInterner;
import dev.gatehouse.directory.source.Row;
import dev.gatehouse.directory.sync.model.Account;
import dev.gatehouse.directory.sync.model.CellValues;
import dev.gatehouse.directory.sync.model.Trees;
import dev.gatehouse.directory.sync.model.WorkingCopy;
import dev.gatehouse.directory.sync.report.RunLog;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.condition.LooseComparison;
import dev.gatehouse.policy.path.LetterCase;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads a source's memberships and positions into its users. A row that cannot be read lets nobody
 * in.
 */
final class AssignmentsImport {
  private static final int MOST_EACH = 10_000;

  private final WorkingCopy working;
  private final Map<String, Account> accounts;
  private final boolean force;
  private final UsersImport users;
  private final UserRows rows;
  private final Trees old;
  private final RunLog log;
  private final ValueInterner shared = new ValueInterner();

  /**
   * The users with a membership whose group cannot be read, and the groups with one whose user
   * cannot.
   */
  private final Set<String> usersInDoubt = new HashSet<>();

  private final Set<String> groupsInDoubt = new HashSet<>();

  /**
   * For a user, the tables in which a row of theirs cannot be read. From those they lose nothing.
   */
  private final SetMultimap<String, TableKind> damaged = HashMultimap.create();

  private final Map<String, String> groupSpellings = new HashMap<>();

  private interface Assignment {
    void addTo(ImportedAccount user) throws InvalidRuleException;
  }

  /** {@code users} has finished, and {@code old} are the trees of the last run. */
  AssignmentsImport(
      WorkingCopy working,
      ImportRequest request,
      UsersImport users,
      UserRows rows,
      Trees old,
      RunLog log) {
    this.working = working;
    this.accounts = working.accountsOf(request.source().name());
    this.force = request.force();
    this.users = users;
    this.rows = rows;
    this.old = old;
    this.log = log;
  }

  /** {@code groups} is null if the source has no table of them; {@code tree} is what it gave. */
  void addMembership(Row row, @Nullable TreeImport groups, Tree tree) {
    assign(
        TableKind.MEMBERSHIPS,
        row,
        user -> {
          String cell = row.get(Fields.GROUP);
          requireWhole(row);
          if (groups == null || !groups.isDeleted(cell) || tree.keyOf(cell) != null) {
            String key = rows.keyIn(Fields.GROUP, cell);
            add(user.groups(), shared.of(key), key.isEmpty());
            if (groups == null) {
              noteOtherSpelling(row, key);
            }
          }
        });
  }

  void addPosition(Row row) {
    assign(TableKind.POSITIONS, row, user -> seat(user, row));
  }

  private void assign(TableKind kind, Row row, Assignment assignment) {
    String key = LooseComparison.withoutZeros(row.get(Fields.USER));
    ImportedAccount user = users.get(key);
    if (user != null && !row.defect().isEmpty()) {
      damaged.put(key, kind);
    }
    try {
      if (!row.defect().isEmpty() || (user == null && !users.isLeftOut(key))) {
        throw new InvalidRuleException(
            row.defect().isEmpty() ? "no user has this key" : row.defect());
      }
      if (user != null) {
        assignment.addTo(user);
      }
    } catch (InvalidRuleException e) {
      log.bad(row, key, String.valueOf(e.getMessage()));
      if (kind == TableKind.MEMBERSHIPS
          && user != null
          && !CellValues.isKey(row.get(Fields.GROUP))) {
        usersInDoubt.add(key);
      } else if (kind == TableKind.MEMBERSHIPS
          && !CellValues.isKey(key)
          && groupsInDoubt.size() < MOST_EACH) {
        groupsInDoubt.add(LooseComparison.withoutZeros(row.get(Fields.GROUP)));
      }
    }
  }

  private void noteOtherSpelling(Row row, String group) {
    String first = groupSpellings.computeIfAbsent(LetterCase.fold(group), unused -> group);
    if (!first.equals(group)) {
      log.note(
          row.table(),
          row.line(),
          row.get(Fields.USER),
          "the group "
              + ErrorPhrases.quote(group)
              + " is also spelt "
              + ErrorPhrases.quote(first)
              + ", and to rules these are two");
    }
  }

  /**
   * Where a file ends in {@code 7,admins}, that may be what is left of {@code 7,admins-read-only}.
   */
  private void requireWhole(Row row) throws InvalidRuleException {
    Account account = accounts.get(LooseComparison.withoutZeros(row.get(Fields.USER)));
    String cell = row.get(Fields.GROUP);
    if (row.cutField().equals(Fields.GROUP) && !force && account != null) {
      List<String> had =
          ImmutableList.copyOf(Iterables.concat(account.content().groups(), old.groupsOf(account)));
      if (!had.contains(cell) && had.stream().anyMatch(group -> group.startsWith(cell))) {
        damaged.put(account.key, TableKind.MEMBERSHIPS);
        throw new InvalidRuleException(
            "the file ends in its group without a line break, and so may be cut off; add one, or run `gatehouse sync --force`");
      }
    }
  }

  private void seat(ImportedAccount user, Row row) throws InvalidRuleException {
    Integer priority =
        row.get(Fields.PRIORITY).isEmpty()
            ? Integer.valueOf(Integer.MAX_VALUE)
            : Ints.tryParse(row.get(Fields.PRIORITY));
    if (priority == null) {
      throw new InvalidRuleException("its priority is not a whole number");
    }
    Account.Seat seat =
        new Account.Seat(
            rows.keyIn(Fields.BUSINESS_ROLE, row.get(Fields.BUSINESS_ROLE)),
            rows.keyIn(Fields.LOCATION, row.get(Fields.LOCATION)));
    add(
        user.seats(),
        Map.entry(priority, seat),
        seat.businessRole().isEmpty() && seat.location().isEmpty());
  }

  private static <T> void add(List<T> list, T item, boolean isEmpty) throws InvalidRuleException {
    if (isEmpty || list.contains(item) || list.size() == MOST_EACH) {
      throw new InvalidRuleException(
          isEmpty
              ? "it names nothing for the user"
              : list.contains(item)
                  ? "it repeats an earlier row"
                  : "the user has " + MOST_EACH + " of these already");
    }
    list.add(item);
  }

  /** Takes from {@code next} what a bad row must not give, and puts back what one must not take. */
  void allowForBadRows(Account account, ImportedAccount next) {
    if (users.hasMalformedRow(account.key)) {
      // It gains nothing, except what keeps it out.
      Tree groups = old.get(TableKind.GROUPS);
      next.groups()
          .removeIf(
              group ->
                  !account.content().groups().contains(group)
                      && !working.restrictions().groups().contains(groups.name(group)));
      next.seats().removeIf(seat -> !account.content().seats().contains(seat.getValue()));
    }
    for (String group : account.content().groups()) {
      if (keeps(account, group) && !next.groups().contains(group)) {
        next.groups().add(group);
      }
    }
    if (damaged.containsEntry(account.key, TableKind.POSITIONS)) {
      Account.Seat former =
          new Account.Seat(account.get(Fields.BUSINESS_ROLE), account.get(Fields.LOCATION));
      account.content().seats().stream()
          .filter(seat -> !seat.equals(former))
          .forEach(seat -> next.seats().add(Map.entry(Integer.MAX_VALUE, seat)));
    }
  }

  /** A row that cannot be read may be the one that keeps someone out. */
  private boolean keeps(Account account, String group) {
    String name = old.get(TableKind.GROUPS).name(group);
    return damaged.containsEntry(account.key, TableKind.MEMBERSHIPS)
        || ((usersInDoubt.contains(account.key)
                || groupsInDoubt.contains(group)
                || groupsInDoubt.contains(name))
            && working.restrictions().groups().contains(name));
  }
}
