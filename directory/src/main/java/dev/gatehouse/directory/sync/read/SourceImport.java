package dev.gatehouse.directory.sync.read;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.Sets;
import com.google.common.primitives.Ints;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.config.directory.TableKind;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.directory.people.Tree;
import dev.gatehouse.directory.people.ValueInterner;
import dev.gatehouse.directory.source.Connector;
import dev.gatehouse.directory.source.Row;
import dev.gatehouse.directory.sync.model.Account;
import dev.gatehouse.directory.sync.model.CellValues;
import dev.gatehouse.directory.sync.model.Trees;
import dev.gatehouse.directory.sync.model.WorkingCopy;
import dev.gatehouse.directory.sync.read.UsersImport.Draft;
import dev.gatehouse.directory.sync.report.RunLog;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.condition.LooseComparison;
import dev.gatehouse.policy.path.LetterCase;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Reads a source's tables into its accounts. An account whose row is bad stays as it was. */
public final class SourceImport {

  private static final int MOST_EACH = 10_000;
  private static final int PROGRESS_EVERY = 50_000;

  private final Source source;
  private final Connector connector;
  private final Map<String, Account> accounts;
  private final RunLog log;
  private final WorkingCopy working;
  private final ImportRequest request;
  private final ValueInterner shared = new ValueInterner();
  private Map<String, Draft> drafts = Map.of();
  private Predicate<String> isLeftOut = key -> false;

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
  private final Set<String> lostColumns = new TreeSet<>();

  private interface Link {
    void add(Draft user, Row row) throws InvalidRuleException;
  }

  public SourceImport(WorkingCopy working, Connector connector, ImportRequest request, RunLog log) {
    this.connector = connector;
    this.source = request.source();
    this.accounts = working.accountsOf(source.name());
    this.working = working;
    this.request = request;
    this.log = log;
  }

  /** Changes the accounts, and gives the new trees. */
  public Trees read(Trees old) {

    Map<TableKind, TreeImport> intakes = new EnumMap<>(TableKind.class);
    for (TableKind kind :
        Sets.intersection(
            ImmutableSet.of(TableKind.GROUPS, TableKind.LOCATIONS, TableKind.ROLES),
            source.layouts().keySet())) {
      TreeImport intake = new TreeImport(old.get(kind), log);
      connector.read(kind, intake::add);
      intakes.put(kind, intake);
    }
    Trees trees = new Trees(ImmutableMap.copyOf(Maps.transformValues(intakes, TreeImport::finish)));
    UserRows rows = new UserRows(source, trees, request.now());
    UsersImport users = new UsersImport(working, request, rows, log);
    Set<String> unchanged =
        connector.readUsers(
            key ->
                request.whole() || !accounts.containsKey(key)
                    ? ""
                    : accounts.get(key).content().version(),
            counted(users::add));
    findLostColumns(connector.userColumns().keySet(), intakes);
    connector.unreadStatusColumns().forEach(log::unreadColumn);
    drafts = users.finish(unchanged);
    isLeftOut = users::isLeftOut;

    TreeImport groups = intakes.get(TableKind.GROUPS);
    links(
        connector,
        TableKind.MEMBERSHIPS,
        (user, row) -> {
          String cell = row.get(Fields.GROUP);
          requireWhole(row, old);
          if (groups == null
              || !groups.isDeleted(cell)
              || trees.get(TableKind.GROUPS).keyOf(cell) != null) {
            String key = rows.keyIn(Fields.GROUP, cell);
            add(user.groups(), shared.of(key), key.isEmpty());
            if (groups == null
                && !groupSpellings
                    .computeIfAbsent(LetterCase.fold(key), unused -> key)
                    .equals(key)) {
              log.note(
                  row.table(),
                  row.line(),
                  row.get(Fields.USER),
                  "the group "
                      + ErrorPhrases.quote(key)
                      + " is also spelt "
                      + ErrorPhrases.quote(groupSpellings.getOrDefault(LetterCase.fold(key), ""))
                      + ", and to rules these are two");
            }
          }
        });
    links(connector, TableKind.POSITIONS, (user, row) -> seat(user, row, rows));
    store(old, users);
    return trees;
  }

  /**
   * Where a file ends in {@code 7,admins}, that may be what is left of {@code 7,admins-read-only}.
   */
  private void requireWhole(Row row, Trees old) throws InvalidRuleException {
    Account account = accounts.get(LooseComparison.withoutZeros(row.get(Fields.USER)));
    String cell = row.get(Fields.GROUP);
    if (row.cutField().equals(Fields.GROUP) && !request.force() && account != null) {
      List<String> had =
          ImmutableList.copyOf(Iterables.concat(account.content().groups(), old.groupsOf(account)));
      if (!had.contains(cell) && had.stream().anyMatch(group -> group.startsWith(cell))) {
        damaged.put(account.key, TableKind.MEMBERSHIPS);
        throw new InvalidRuleException(
            "the file ends in its group without a line break, and so may be cut off; add one, or run `gatehouse sync --force`");
      }
    }
  }

  /** Without these, leavers would come back, and people would lose their places. */
  private void findLostColumns(Set<String> columns, Map<TableKind, TreeImport> intakes) {
    Set<String> vital =
        Sets.union(
            Fields.SWITCHES.keySet(),
            Set.of(Fields.VALID_FROM, Fields.VALID_UNTIL, Fields.LOCATION, Fields.BUSINESS_ROLE));
    accounts.values().stream()
        .filter(account -> !account.is(Fields.DELETED))
        .limit(1)
        .flatMap(account -> account.content().fields().keySet().stream())
        .filter(field -> vital.contains(field) && !columns.contains(field))
        .forEach(lostColumns::add);
    Maps.filterValues(intakes, TreeImport::hasLostParents)
        .keySet()
        .forEach(kind -> lostColumns.add("the parents of " + kind.key()));
  }

  /** Why what has been read must not be applied without force, or empty. */
  public String objection() {
    return lostColumns.isEmpty()
        ? ""
        : "The last run had a column for "
            + String.join(" and ", lostColumns)
            + ", and this one has none; if it has another name now, map it.";
  }

  private Consumer<Row> counted(Consumer<Row> each) {
    AtomicLong count = new AtomicLong();
    return row -> {
      each.accept(row);
      if (count.incrementAndGet() % PROGRESS_EVERY == 0) {
        request.progress().accept("read " + count + " rows of " + row.table());
      }
    };
  }

  private void links(Connector connector, TableKind kind, Link link) {
    if (!source.layouts().containsKey(kind)) {
      return;
    }
    connector.read(
        kind,
        counted(
            row -> {
              String key = LooseComparison.withoutZeros(row.get(Fields.USER));
              Draft user = drafts.get(key);
              if (user != null && !row.defect().isEmpty()) {
                damaged.put(key, kind);
              }
              try {
                if (!row.defect().isEmpty() || (user == null && !isLeftOut.test(key))) {
                  throw new InvalidRuleException(
                      row.defect().isEmpty() ? "no user has this key" : row.defect());
                }
                if (user != null) {
                  link.add(user, row);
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
            }));
  }

  private void seat(Draft user, Row row, UserRows rows) throws InvalidRuleException {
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

  /** A row that cannot be read may be the one that keeps someone out. */
  private boolean keeps(Account account, String group, Trees old) {
    String name = old.get(TableKind.GROUPS).name(group);
    return damaged.containsEntry(account.key, TableKind.MEMBERSHIPS)
        || ((usersInDoubt.contains(account.key)
                || groupsInDoubt.contains(group)
                || groupsInDoubt.contains(name))
            && working.restrictions().groups().contains(name));
  }

  private void store(Trees old, UsersImport users) {
    for (Account account : accounts.values()) {
      if (!drafts.containsKey(account.key)) {
        // Its owner is remembered, in case it comes back.
        Map<String, String> fields = new TreeMap<>(account.content().fields());
        fields.put(Fields.DELETED, "true");
        account.take(new Account.Content(fields, List.of(), List.of(), ""));
      }
    }
    for (Map.Entry<String, Draft> entry : Iterables.consumingIterable(drafts.entrySet())) {
      Draft draft = entry.getValue();
      Account account =
          accounts.computeIfAbsent(
              entry.getKey(),
              key -> new Account(source.name(), key, Account.Content.NONE, Account.Standing.NEW));
      if (users.isShapeless(account.key)) {
        // It gains nothing, except what keeps it out.
        Tree groups = old.get(TableKind.GROUPS);
        draft
            .groups()
            .removeIf(
                group ->
                    !account.content().groups().contains(group)
                        && !working.restrictions().groups().contains(groups.name(group)));
        draft.seats().removeIf(seat -> !account.content().seats().contains(seat.getValue()));
      }
      for (String group : account.content().groups()) {
        if (keeps(account, group, old) && !draft.groups().contains(group)) {
          draft.groups().add(group);
        }
      }
      if (damaged.containsEntry(account.key, TableKind.POSITIONS)) {
        Account.Seat former =
            new Account.Seat(account.get(Fields.BUSINESS_ROLE), account.get(Fields.LOCATION));
        account.content().seats().stream()
            .filter(seat -> !seat.equals(former))
            .forEach(seat -> draft.seats().add(Map.entry(Integer.MAX_VALUE, seat)));
      }
      Account.Seat own =
          new Account.Seat(
              draft.fields().getOrDefault(Fields.BUSINESS_ROLE, ""),
              draft.fields().getOrDefault(Fields.LOCATION, ""));
      List<Account.Seat> seats =
          Stream.concat(
                  Stream.of(own)
                      .filter(seat -> !seat.businessRole().isEmpty() || !seat.location().isEmpty()),
                  draft.seats().stream()
                      .sorted(
                          Map.Entry.<Integer, Account.Seat>comparingByKey()
                              .thenComparing(Object::toString))
                      .map(Map.Entry::getValue))
              .distinct()
              .toList();
      account.take(
          new Account.Content(
              withZeros(draft.fields(), account),
              ImmutableList.sortedCopyOf(draft.groups()),
              shared.of(seats),
              draft.version()));
      account.line = draft.line();
      log.count(RunLog.Count.ACCOUNTS);
    }
  }

  /** An id that has only lost its leading zeros keeps them. */
  private static Map<String, String> withZeros(Map<String, String> fields, Account old) {
    Map<String, String> result = fields;
    for (String field : List.of(Fields.EMPLOYEE_ID, Fields.LOGIN)) {
      String was = old.get(field);
      if (was.startsWith("0") && LooseComparison.withoutZeros(was).equals(fields.get(field))) {
        result =
            ImmutableMap.<String, String>builder()
                .putAll(result)
                .put(field, was)
                .buildKeepingLast();
      }
    }
    return result;
  }
}
