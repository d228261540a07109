package dev.gatehouse.directory.sync.storage;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.directory.TableKind;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.directory.people.StoredPerson;
import dev.gatehouse.directory.people.Tree;
import dev.gatehouse.directory.people.UsedIds;
import dev.gatehouse.directory.people.ValueInterner;
import dev.gatehouse.directory.store.Json;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.directory.sync.flow.OutboundFlow;
import dev.gatehouse.directory.sync.model.Account;
import dev.gatehouse.directory.sync.model.Trees;
import dev.gatehouse.directory.sync.model.WorkingCopy;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.springframework.jdbc.core.RowCallbackHandler;

/** Reads and writes {@code accounts}, {@code trees} and {@code asked}. */
public record AccountTables(Store store, StoredPeople people) {
  /** Reads the revision first: if that is still the same later, the rest was of one moment. */
  public WorkingCopy read(Settings settings) {
    long revision = people.revision();
    ValueInterner shared = new ValueInterner();
    Map<String, Map<String, Account>> accounts = new TreeMap<>();
    store
        .sql("SELECT source, account_key, owner, state, note, active, content FROM accounts")
        .query(
            (RowCallbackHandler)
                row -> {
                  Account.Content content = Json.read(row.getString(7), Account.Content.class);
                  Account account =
                      new Account(
                          shared.of(row.getString(1)),
                          row.getString(2),
                          new Account.Content(
                              shared.each(content.fields()),
                              shared.each(content.groups()),
                              shared.of(content.seats()),
                              content.version()),
                          new Account.Standing(
                              row.getString(3),
                              Account.State.valueOf(row.getString(4).toUpperCase(Locale.ROOT)),
                              shared.of(row.getString(5)),
                              row.getBoolean(6)));
                  accounts
                      .computeIfAbsent(account.source, unused -> new TreeMap<>())
                      .put(account.key, account);
                });
    Map<String, Trees> trees = new HashMap<>();
    store
        .sql("SELECT source, kind, nodes FROM trees")
        .query(
            (RowCallbackHandler)
                row ->
                    trees
                        .computeIfAbsent(
                            row.getString(1), unused -> new Trees(new EnumMap<>(TableKind.class)))
                        .byKind()
                        .put(
                            TableKind.valueOf(row.getString(2).toUpperCase(Locale.ROOT)),
                            Tree.read(row.getString(3))));
    Map<String, StoredPerson> all = people.readAll();
    // Someone was removed between the queries. The revision has moved, so this run will be made
    // again.
    accounts
        .values()
        .forEach(
            some ->
                some.values()
                    .removeIf(
                        account ->
                            !account.owner().isEmpty() && !all.containsKey(account.owner())));
    return new WorkingCopy(settings, revision, all, new UsedIds(store).all(), accounts, trees);
  }

  public Map<String, OutboundFlow.Asked> asked(String source) {
    Map<String, OutboundFlow.Asked> asked = new HashMap<>();
    store
        .sql("SELECT owner, content FROM asked WHERE source = ?", source)
        .query(
            (RowCallbackHandler)
                row ->
                    asked.put(
                        row.getString(1), Json.read(row.getString(2), OutboundFlow.Asked.class)));
    return asked;
  }

  public void writeAccounts(WorkingCopy working) {
    Predicate<Account> isForgotten =
        account ->
            account.is(Fields.DELETED)
                && account.owner().isEmpty()
                && account.standing().state() != Account.State.DISMISSED
                && account.standing().state() != Account.State.ORPHANED
                && account.content().version().isEmpty();
    store.batch(
        "DELETE FROM accounts WHERE source = ? AND account_key = ?",
        working
            .accounts()
            .filter(isForgotten)
            .map(account -> List.of(account.source, account.key)));
    store.batch(
        "INSERT INTO accounts VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT (source, account_key) DO UPDATE"
            + " SET owner = excluded.owner, state = excluded.state, note = excluded.note, active = excluded.active, content = excluded.content",
        working
            .accounts()
            .filter(isForgotten.negate().and(Account::hasChanged))
            .map(
                account ->
                    List.of(
                        account.source,
                        account.key,
                        account.owner(),
                        account.standing().state().name().toLowerCase(Locale.ROOT),
                        account.standing().note(),
                        account.isActive(),
                        Json.write(account.content()))));
  }

  public void writeTrees(String source, Trees trees, long revision) {
    store.sql("DELETE FROM trees WHERE source = ?", source).update();
    trees
        .byKind()
        .forEach(
            (kind, tree) ->
                store
                    .sql(
                        "INSERT INTO trees VALUES (?, ?, ?, ?)",
                        source,
                        kind.key(),
                        Json.write(tree.nodes()),
                        revision)
                    .update());
  }

  public void writeAsked(String source, Map<String, OutboundFlow.Asked> news) {
    store.batch(
        "DELETE FROM asked WHERE source = ? AND owner = ?",
        news.keySet().stream().map(owner -> List.of(source, owner)));
    store.batch(
        "INSERT INTO asked VALUES (?, ?, ?)",
        news.entrySet().stream()
            .filter(entry -> !entry.getValue().equals(OutboundFlow.Asked.NOTHING))
            .map(entry -> List.of(source, entry.getKey(), Json.write(entry.getValue()))));
  }
}
