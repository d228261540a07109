package dev.gatehouse.directory.sync;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.directory.Source;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Ends leavers, and changes nothing else, where a source's whole run cannot be applied. */
record LeaversOnly(
    AccountTables tables, Settings settings, Source source, Conversions conversions, Instant now) {

  /**
   * Those who leave in a plan that is stopped for what it would give. Returns how many they are.
   */
  int of(Plan plan) {
    Map<String, Account> planned = plan.ledger.accountsOf(source.name());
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
        account -> Values.isOver(account.content().fields(), now) ? account.content() : null);
  }

  /**
   * {@code ending} gives the last content of an account that ends, and null for one that does not.
   */
  private int end(Function<Account, Account.@Nullable Content> ending) {
    Ledger ledger = tables.read(settings);
    Brake brake = new Brake(ledger);
    for (Account account : ledger.accountsOf(source.name()).values()) {
      Account.Content last =
          account.isActive() && ledger.decidesEmployment(account) ? ending.apply(account) : null;
      if (last != null) {
        account.take(last);
        account.setActive(false);
      }
    }
    Set<String> leavers = new Inbound(ledger, source, conversions, new Journal(false), now).flow();
    if (leavers.isEmpty() || !brake.objection(leavers).isEmpty()) {
      return 0;
    }
    return tables
        .store()
        .exclusively(
            () -> {
              if (tables.people().revision() != ledger.revision) {
                // Someone has come between, so this is worked out again, now under the lock.
                return end(ending);
              }
              tables
                  .people()
                  .writeAll(leavers.stream().map(ledger::person), tables.people().announce());
              tables.writeAccounts(ledger);
              return leavers.size();
            });
  }
}
