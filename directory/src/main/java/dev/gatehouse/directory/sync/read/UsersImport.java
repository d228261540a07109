package dev.gatehouse.directory.sync.read;

import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.directory.people.ValueInterner;
import dev.gatehouse.directory.source.Row;
import dev.gatehouse.directory.source.SourceFailure;
import dev.gatehouse.directory.sync.model.Account;
import dev.gatehouse.directory.sync.model.CellValues;
import dev.gatehouse.directory.sync.model.IdentityConflicts;
import dev.gatehouse.directory.sync.model.WorkingCopy;
import dev.gatehouse.directory.sync.report.RunLog;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.condition.LooseComparison;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads a source's users, and works out which row counts for each account. */
final class UsersImport {
  private static final int MOST_USERS = 1_000_000;

  private final WorkingCopy working;
  private final Map<String, Account> accounts;
  private final ImportRequest request;
  private final UserRows rows;
  private final RunLog log;
  private final ValueInterner shared = new ValueInterner();
  private final BadRows bad;
  private final Map<String, ImportedAccount> imported = new HashMap<>();

  /** Bad rows of leavers who have no account yet. With an external provider, those are barred. */
  private final Map<String, ImportedAccount> unknownLeavers = new HashMap<>();

  /** Why a key's row is held. */
  private final Map<String, String> held = new HashMap<>();

  /** The keys of rows of the wrong shape, which could be anyone's. */
  private final Set<String> shapeless = new HashSet<>();

  private long count;

  UsersImport(WorkingCopy working, ImportRequest request, UserRows rows, RunLog log) {
    this.working = working;
    this.accounts = working.accountsOf(request.source().name());
    this.request = request;
    this.rows = rows;
    this.log = log;
    this.bad = new BadRows(log);
  }

  void add(Row row) {
    String key = LooseComparison.withoutZeros(row.get(Fields.KEY));
    ImportedAccount first = null;
    try {
      ImportedAccount next =
          new ImportedAccount(shared.each(rows.fields(row)), row.version(), row.line());
      key = CellValues.key(row.get(Fields.KEY));
      requireWhole(row, next, accounts.get(key));
      first = imported.putIfAbsent(key, next);
      if (first != null && first.fields().equals(next.fields())) {
        log.bad(row, key, "it repeats line " + first.line());
      } else if (first != null) {
        throw new InvalidRuleException(
            (row.line() == 0 ? "another row" : "line " + first.line())
                + " has this key too, leading zeros aside, with other values; neither counts");
      }
    } catch (InvalidRuleException e) {
      reject(
          row,
          key,
          String.valueOf(e.getMessage()),
          first == null ? Map.of() : LeaverCells.in(first.fields()));
    }
    if (++count > MOST_USERS) {
      throw new SourceFailure(row.table() + " has more than " + MOST_USERS + " rows");
    }
  }

  /**
   * Where a file ends in a row, its last cell may have lost its end, and so cannot give anything
   * back.
   */
  private void requireWhole(Row row, ImportedAccount next, @Nullable Account account)
      throws InvalidRuleException {
    String field = row.cutField();
    if (field.isEmpty() || account == null || request.force()) {
      return;
    }
    String was = account.get(field);
    String now = next.fields().getOrDefault(field, was);
    boolean revives =
        CellValues.isOver(account.content().fields(), request.now())
            && !CellValues.isOver(next.fields(), request.now());
    if (LeaverCells.FIELDS.contains(field)
        ? (revives && row.get(field).isEmpty())
            || LeaverCells.undoes(account.content().fields(), next.fields(), field)
        : was.startsWith(now) && !was.equals(now)) {
      throw new InvalidRuleException(
          "the file ends in its "
              + field
              + " without a line break, and so may be cut off; add one, or run `gatehouse sync --force`");
    }
  }

  private void reject(Row row, String key, String cause, Map<String, String> endingOfTwin) {
    Map<String, String> ending = LeaverCells.applied(rows.ending(row), endingOfTwin);
    boolean over = CellValues.isOver(ending, request.now());
    log.bad(
        row,
        row.get(Fields.KEY),
        cause + (over ? "; it says that the account has ended, and that counts" : ""));
    bad.add(row, key, accounts.containsKey(key), ending, over);
    if (row.defect().isEmpty()) {
      holdIfAnothers(accounts.get(key), rows.readable(row), row.line());
    } else if (accounts.containsKey(key)) {
      shapeless.add(key);
    }
    if (over && row.defect().isEmpty() && CellValues.isKey(key) && !accounts.containsKey(key)) {
      unknownLeavers.put(
          key,
          new ImportedAccount(LeaverCells.applied(rows.readable(row), ending), "", row.line()));
    }
  }

  /**
   * By key. An account that is not among them has no row. {@code unchanged} are those that were not
   * read again.
   */
  Map<String, ImportedAccount> finish(Set<String> unchanged) {
    for (String key : bad.keys()) {
      ImportedAccount twin = imported.remove(key);
      if (twin != null) {
        bad.addEnding(key, LeaverCells.in(twin.fields()));
        holdIfAnothers(accounts.get(key), twin.fields(), twin.line());
      }
    }
    imported.putAll(unknownLeavers);
    for (Account account : accounts.values()) {
      ImportedAccount next = imported.get(account.key);
      if (next != null && !next.fields().equals(account.content().fields())) {
        compare(account, next);
      }
      if (held.containsKey(account.key)) {
        imported.remove(account.key);
      } else if (next == null && (unchanged.contains(account.key) || bad.mayHold(account))) {
        imported.put(
            account.key,
            new ImportedAccount(bad.fieldsOf(account), account.content().version(), 0));
      }
      if (!account.owner().isEmpty()) {
        // An admin's word is for the row of this moment.
        boolean seen = isConfirmed(account) && (next != null || unchanged.contains(account.key));
        account.settle(
            account.owner(),
            seen ? Account.State.JOINED : account.standing().state(),
            held.getOrDefault(account.key, ""));
      }
    }
    return imported;
  }

  private static boolean isConfirmed(Account account) {
    return account.standing().state() == Account.State.CONFIRMED;
  }

  private void compare(Account account, ImportedAccount next) {
    if (!CellValues.isOver(next.fields(), request.now())) {
      holdIfAnothers(account, next.fields(), next.line());
    } else if (!account.owner().isEmpty() && !isConfirmed(account)) {
      boolean contradicts = !contradictions(account, next.fields()).ofReturn().isEmpty();
      imported.put(
          account.key,
          new ImportedAccount(
              stillOf(account, next.fields(), contradicts), next.version(), next.line()));
    }
  }

  private static IdentityConflicts contradictions(Account account, Map<String, String> fields) {
    return new IdentityConflicts(
        field -> fields.getOrDefault(field, ""), field -> List.of(account.get(field)));
  }

  /**
   * A key can pass to someone else. Such a row is held, and its account ends as if it had none; so
   * if the row is mended, nothing is lost.
   */
  private void holdIfAnothers(@Nullable Account account, Map<String, String> fields, long line) {
    if (account == null
        || account.owner().isEmpty()
        || isConfirmed(account)
        || held.containsKey(account.key)) {
      return;
    }
    IdentityConflicts found = contradictions(account, fields);
    String cause = account.isActive() ? found.ofChange() : found.ofReturn();
    if (!cause.isEmpty()) {
      String note =
          "it was the account of "
              + working.person(account.owner()).own().login()
              + ", and now has the login "
              + fields.getOrDefault(Fields.LOGIN, "")
              + ", but "
              + cause;
      held.put(account.key, note);
      account.line = line;
      log.held(account, note);
    }
  }

  /**
   * A leaver's account keeps what they are known by, so that a later row can be compared with it.
   */
  private static Map<String, String> stillOf(
      Account account, Map<String, String> fields, boolean contradicts) {
    Map<String, String> kept = new TreeMap<>(fields);
    IdentityConflicts.FIELDS.stream()
        .filter(
            field ->
                !account.get(field).isEmpty()
                    && (contradicts || fields.getOrDefault(field, "").isEmpty()))
        .forEach(field -> kept.put(field, account.get(field)));
    return kept;
  }

  /** Null if no row counts for this key. Call it after {@link #finish}. */
  @Nullable ImportedAccount get(String key) {
    return imported.get(key);
  }

  /** Whether a row has this key, though it does not count. */
  boolean isLeftOut(String key) {
    return bad.keys().contains(key) || held.containsKey(key);
  }

  /** Whether its row could be someone else's, for all that can be read of it. */
  boolean hasMalformedRow(String key) {
    return shapeless.contains(key);
  }
}
