package dev.gatehouse.directory.sync;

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
import dev.gatehouse.config.yaml.Words;
import dev.gatehouse.directory.people.Sharing;
import dev.gatehouse.directory.source.Connector;
import dev.gatehouse.directory.source.Row;
import dev.gatehouse.directory.source.SourceFailure;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.condition.Spelling;
import dev.gatehouse.policy.path.LetterCase;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Reads a source's tables into its accounts. An account whose row is bad stays as it was. */
final class Intake {
  private static final int MOST_USERS = 1_000_000;

  private static final int MOST_EACH = 10_000;
  private static final int PROGRESS_EVERY = 50_000;

  private final Source source;
  private final Map<String, Account> accounts;
  private final Journal journal;
  private final Consumer<String> progress;
  private final Sharing shared = new Sharing();
  private final Map<String, Draft> drafts = new HashMap<>();
  private final BadRows bad;

  /**
   * For a user, the tables in which a row of theirs cannot be read. From those they lose nothing.
   */
  private final SetMultimap<String, TableKind> damaged = HashMultimap.create();

  private final Map<String, String> groupSpellings = new HashMap<>();
  private final Set<String> lostColumns = new TreeSet<>();
  private long userRows;

  private record Draft(
      Map<String, String> fields,
      String version,
      long line,
      List<String> groups,
      List<Map.Entry<Integer, Account.Seat>> seats) {
    Draft(Map<String, String> fields, String version, long line) {
      this(fields, version, line, new ArrayList<>(0), new ArrayList<>(0));
    }
  }

  private interface Link {
    void add(Draft user, Row row) throws InvalidRuleException;
  }

  Intake(Source source, Map<String, Account> accounts, Journal journal, Consumer<String> progress) {
    this.source = source;
    this.accounts = accounts;
    this.journal = journal;
    this.progress = progress;
    this.bad = new BadRows(journal);
  }

  /**
   * Changes the accounts, and gives the new trees. With {@code whole}, rows that seem unchanged are
   * read too.
   */
  Trees read(Connector connector, Trees old, boolean whole, Instant now) {
    Map<TableKind, TreeIntake> intakes = new EnumMap<>(TableKind.class);
    for (TableKind kind :
        Sets.intersection(
            ImmutableSet.of(TableKind.GROUPS, TableKind.LOCATIONS, TableKind.ROLES),
            source.layouts().keySet())) {
      TreeIntake intake = new TreeIntake(old.get(kind), journal);
      connector.read(kind, intake::add);
      intakes.put(kind, intake);
    }
    Trees trees = new Trees(ImmutableMap.copyOf(Maps.transformValues(intakes, TreeIntake::finish)));
    UserRows rows = new UserRows(source, trees, now);
    Set<String> unchanged =
        connector.readUsers(
            key -> whole || !accounts.containsKey(key) ? "" : accounts.get(key).content().version(),
            counted(row -> user(row, rows)));
    bad.keys().forEach(drafts::remove);
    findLostColumns(connector.userColumns().keySet(), intakes);
    for (Account account : accounts.values()) {
      if (!drafts.containsKey(account.key)
          && (unchanged.contains(account.key) || bad.mayHold(account))) {
        drafts.put(
            account.key, new Draft(account.content().fields(), account.content().version(), 0));
      }
    }
    TreeIntake groups = intakes.get(TableKind.GROUPS);
    links(
        connector,
        TableKind.MEMBERSHIPS,
        (user, row) -> {
          String cell = row.get(Fields.GROUP);
          if (groups == null
              || !groups.isDeleted(cell)
              || trees.get(TableKind.GROUPS).keyOf(cell) != null) {
            String key = rows.keyIn(Fields.GROUP, cell);
            add(user.groups(), shared.of(key), key.isEmpty());
            if (groups == null
                && !groupSpellings
                    .computeIfAbsent(LetterCase.fold(key), unused -> key)
                    .equals(key)) {
              journal.note(
                  row.table(),
                  row.line(),
                  row.get(Fields.USER),
                  "the group "
                      + Words.quote(key)
                      + " is also spelt "
                      + Words.quote(groupSpellings.getOrDefault(LetterCase.fold(key), ""))
                      + ", and to rules these are two");
            }
          }
        });
    links(connector, TableKind.POSITIONS, (user, row) -> seat(user, row, rows));
    store();
    return trees;
  }

  /** Without these, leavers would come back, and people would lose their places. */
  private void findLostColumns(Set<String> columns, Map<TableKind, TreeIntake> intakes) {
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
    Maps.filterValues(intakes, TreeIntake::hasLostParents)
        .keySet()
        .forEach(kind -> lostColumns.add("the parents of " + kind.key()));
  }

  /** Why what has been read must not be applied without force, or empty. */
  String objection() {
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
        progress.accept("read " + count + " rows of " + row.table());
      }
    };
  }

  private void user(Row row, UserRows rows) {
    String key = Spelling.withoutZeros(row.get(Fields.KEY));
    try {
      Draft draft = new Draft(shared.each(rows.fields(row)), row.version(), row.line());
      key = Values.key(row.get(Fields.KEY));
      Draft first = drafts.putIfAbsent(key, draft);
      if (first != null && first.fields().equals(draft.fields())) {
        journal.bad(row, key, "it repeats line " + first.line());
      } else if (first != null) {
        throw new InvalidRuleException(
            (row.line() == 0 ? "another row" : "line " + first.line())
                + " has this key too, leading zeros aside, with other values; neither counts");
      }
    } catch (InvalidRuleException e) {
      journal.bad(row, row.get(Fields.KEY), String.valueOf(e.getMessage()));
      bad.add(row, key, accounts.containsKey(key));
    }
    if (++userRows > MOST_USERS) {
      throw new SourceFailure(row.table() + " has more than " + MOST_USERS + " rows");
    }
  }

  private void links(Connector connector, TableKind kind, Link link) {
    if (!source.layouts().containsKey(kind)) {
      return;
    }
    connector.read(
        kind,
        counted(
            row -> {
              String key = Spelling.withoutZeros(row.get(Fields.USER));
              Draft user = drafts.get(key);
              if (user != null && !row.defect().isEmpty()) {
                damaged.put(key, kind);
              }
              try {
                if (!row.defect().isEmpty() || (user == null && !bad.keys().contains(key))) {
                  throw new InvalidRuleException(
                      row.defect().isEmpty() ? "no user has this key" : row.defect());
                }
                if (user != null) {
                  link.add(user, row);
                }
              } catch (InvalidRuleException e) {
                journal.bad(row, key, String.valueOf(e.getMessage()));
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

  private void store() {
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
      if (damaged.containsEntry(account.key, TableKind.MEMBERSHIPS)) {
        account.content().groups().stream()
            .filter(group -> !draft.groups().contains(group))
            .forEach(draft.groups()::add);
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
      journal.count(Journal.Count.ACCOUNTS);
    }
  }

  /** An id that has only lost its leading zeros keeps them. */
  private static Map<String, String> withZeros(Map<String, String> fields, Account old) {
    Map<String, String> result = fields;
    for (String field : List.of(Fields.EMPLOYEE_ID, Fields.LOGIN)) {
      String was = old.get(field);
      if (was.startsWith("0") && Spelling.withoutZeros(was).equals(fields.get(field))) {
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
