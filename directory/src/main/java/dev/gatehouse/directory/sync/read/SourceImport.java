package dev.gatehouse.directory.sync.read;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.config.directory.TableKind;
import dev.gatehouse.directory.people.ValueInterner;
import dev.gatehouse.directory.source.Connector;
import dev.gatehouse.directory.source.Row;
import dev.gatehouse.directory.sync.model.Account;
import dev.gatehouse.directory.sync.model.Trees;
import dev.gatehouse.directory.sync.model.WorkingCopy;
import dev.gatehouse.directory.sync.report.RunLog;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** Reads a source's tables into its accounts. An account whose row is bad stays as it was. */
public final class SourceImport {

  private static final int PROGRESS_EVERY = 50_000;

  private final Source source;
  private final Connector connector;
  private final Map<String, Account> accounts;
  private final RunLog log;
  private final WorkingCopy working;
  private final ImportRequest request;
  private final ValueInterner shared = new ValueInterner();
  private final Set<String> lostColumns = new TreeSet<>();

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

    Map<TableKind, TreeImport> imports = new EnumMap<>(TableKind.class);
    for (TableKind kind :
        Sets.intersection(
            ImmutableSet.of(TableKind.GROUPS, TableKind.LOCATIONS, TableKind.ROLES),
            source.layouts().keySet())) {
      TreeImport tree = new TreeImport(old.get(kind), log);
      connector.read(kind, tree::add);
      imports.put(kind, tree);
    }
    Trees trees = new Trees(ImmutableMap.copyOf(Maps.transformValues(imports, TreeImport::finish)));
    UserRows rows = new UserRows(source, trees, request.now());
    UsersImport users = new UsersImport(working, request, rows, log);
    Set<String> unchanged =
        connector.readUsers(
            key ->
                request.whole() || !accounts.containsKey(key)
                    ? ""
                    : accounts.get(key).content().version(),
            counted(users::add));
    findLostColumns(connector.userColumns().keySet(), imports);
    connector.unreadStatusColumns().forEach(log::unreadColumn);
    Map<String, ImportedAccount> imported = users.finish(unchanged);
    AssignmentsImport assignments = new AssignmentsImport(working, request, users, rows, old, log);
    TreeImport groups = imports.get(TableKind.GROUPS);
    readIfPresent(
        TableKind.MEMBERSHIPS,
        row -> assignments.addMembership(row, groups, trees.get(TableKind.GROUPS)));
    readIfPresent(TableKind.POSITIONS, assignments::addPosition);
    store(imported, assignments);
    return trees;
  }

  /** Without these, leavers would come back, and people would lose their places. */
  private void findLostColumns(Set<String> columns, Map<TableKind, TreeImport> imports) {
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
    Maps.filterValues(imports, TreeImport::hasLostParents)
        .keySet()
        .forEach(kind -> lostColumns.add("the parents of " + kind.key()));
  }

  /** Why what has been read must not be applied without force, or empty. */
  public String reasonToStop() {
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

  private void readIfPresent(TableKind kind, Consumer<Row> rows) {
    if (source.layouts().containsKey(kind)) {
      connector.read(kind, counted(rows));
    }
  }

  private void store(Map<String, ImportedAccount> imported, AssignmentsImport assignments) {
    for (Account account : accounts.values()) {
      if (!imported.containsKey(account.key)) {
        // Its owner is remembered, in case it comes back.
        Map<String, String> fields = new TreeMap<>(account.content().fields());
        fields.put(Fields.DELETED, "true");
        account.take(new Account.Content(fields, List.of(), List.of(), ""));
      }
    }
    for (Map.Entry<String, ImportedAccount> entry :
        Iterables.consumingIterable(imported.entrySet())) {
      ImportedAccount next = entry.getValue();
      Account account =
          accounts.computeIfAbsent(
              entry.getKey(),
              key -> new Account(source.name(), key, Account.Content.NONE, Account.Standing.NEW));
      assignments.allowForBadRows(account, next);
      account.take(next.contentFor(account, shared));
      account.line = next.line();
      log.count(RunLog.Count.ACCOUNTS);
    }
  }
}
