package dev.gatehouse.directory.sync;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.directory.sync.flow.Conversions;
import dev.gatehouse.directory.sync.flow.InboundFlow;
import dev.gatehouse.directory.sync.limits.RemovalLimit;
import dev.gatehouse.directory.sync.model.Account;
import dev.gatehouse.directory.sync.model.CellValues;
import dev.gatehouse.directory.sync.model.WorkingCopy;
import dev.gatehouse.directory.sync.report.RunLog;
import dev.gatehouse.directory.sync.storage.AccountTables;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Ends leavers, and changes nothing else, where a source's whole run cannot be applied. */
record LeaversOnlyPlan(
    AccountTables tables, Settings settings, Source source, Conversions conversions, Instant now) {

  /**
   * Those who leave in a plan that is stopped for what it would give. Returns how many they are.
   */
  int of(SyncPlan plan) {
    Map<String, Account> planned = plan.working.accountsOf(source.name());
    return plan.leaversInAnyCase.isEmpty()
        ? 0
        : end(
            account -> {
              Account next = planned.get(account.key);
              return next != null
                      && !next.isActive()
                      && plan.leaversInAnyCase.contains(account.owner())
                  ? next.content()
                  : null;
            });
  }

  /** Those whose last day, as the last good run read it, has passed. Returns how many they are. */
  int pastTheirLastDay() {
    return end(
        account -> CellValues.isOver(account.content().fields(), now) ? account.content() : null);
  }

  /**
   * {@code ending} gives the last content of an account that ends, and null for one that does not.
   */
  private int end(Function<Account, Account.@Nullable Content> ending) {
    WorkingCopy working = tables.read(settings);
    RemovalLimit removals = new RemovalLimit(working);
    for (Account account : working.accountsOf(source.name()).values()) {
      Account.Content last =
          account.isActive() && working.decidesEmployment(account) ? ending.apply(account) : null;
      if (last != null) {
        account.take(last);
        account.setActive(false);
      }
    }
    Set<String> leavers =
        new InboundFlow(working, source, conversions, new RunLog(false), now).flow();
    if (leavers.isEmpty() || !removals.reasonToStop(leavers).isEmpty()) {
      return 0;
    }
    return tables
        .store()
        .exclusively(
            () -> {
              if (tables.people().revision() != working.revision) {
                // Someone has come between, so this is worked out again, now under the lock.
                return end(ending);
              }
              tables
                  .people()
                  .writeAll(leavers.stream().map(working::person), tables.people().announce());
              tables.writeAccounts(working);
              return leavers.size();
            });
  }
}
