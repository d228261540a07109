package dev.gatehouse.directory.sync;

import com.google.common.collect.Comparators;
import com.google.common.collect.Maps;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.directory.people.Credentials;
import dev.gatehouse.directory.people.Tree;
import dev.gatehouse.directory.source.Change;
import dev.gatehouse.directory.source.Connector;
import dev.gatehouse.directory.sync.flow.Conversions;
import dev.gatehouse.directory.sync.flow.InboundFlow;
import dev.gatehouse.directory.sync.flow.OutboundFlow;
import dev.gatehouse.directory.sync.inbox.Inbox;
import dev.gatehouse.directory.sync.limits.GainLimit;
import dev.gatehouse.directory.sync.limits.RemovalLimit;
import dev.gatehouse.directory.sync.model.Account;
import dev.gatehouse.directory.sync.model.CellValues;
import dev.gatehouse.directory.sync.model.Trees;
import dev.gatehouse.directory.sync.model.WorkingCopy;
import dev.gatehouse.directory.sync.read.ImportRequest;
import dev.gatehouse.directory.sync.read.SourceImport;
import dev.gatehouse.directory.sync.report.RunLog;
import dev.gatehouse.directory.sync.storage.AccountTables;
import dev.gatehouse.directory.sync.storage.PendingChanges;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** What one run would change. Making it writes nothing. */
final class SyncPlan {
  final WorkingCopy working;
  final RunLog log;

  /** Why it must not be applied without force, or empty. */
  final String reasonToStop;

  /**
   * Those who leave. They do so even if the run is stopped for what it would give, and not for what
   * it would take.
   */
  final Set<String> leaversInAnyCase;

  private final Source source;
  private final Inputs inputs;
  private final Trees oldTrees;
  private final Map<String, OutboundFlow.Asked> asked;
  private final List<Change> outbound;

  /** When an account next begins or ends by its dates, or there is other work to do. */
  private Instant nextChange = Instant.MAX;

  /**
   * What a plan is made from.
   *
   * @param whole whether rows that seem unchanged are read too
   * @param first whether no run of the source has succeeded yet
   */
  record Inputs(
      Source source,
      Connector connector,
      Conversions conversions,
      boolean whole,
      boolean first,
      boolean force,
      boolean everyStep,
      Instant now,
      Consumer<String> progress) {
    ImportRequest importRequest() {
      return new ImportRequest(source, whole, force, now, progress);
    }
  }

  SyncPlan(AccountTables tables, WorkingCopy working, Inputs inputs) {
    this.source = inputs.source();
    this.working = working;
    this.inputs = inputs;
    this.log = new RunLog(inputs.everyStep());
    this.oldTrees = working.treesOf(source.name());
    log.usersAreIn(inputs.connector().usersTable());
    RemovalLimit removals = new RemovalLimit(working);
    SourceImport imported =
        new SourceImport(working, inputs.connector(), inputs.importRequest(), log);
    working.setTrees(source.name(), imported.read(oldTrees));
    working.accounts().forEach(account -> activate(account, inputs.now()));
    new Inbox(working, source, log, inputs.now()).sort();
    Set<String> leavers =
        new InboundFlow(working, source, inputs.conversions(), log, inputs.now()).flow();
    String loss =
        imported.reasonToStop().isEmpty()
            ? removals.reasonToStop(leavers)
            : imported.reasonToStop();
    this.reasonToStop =
        loss.isEmpty() && !inputs.first()
            ? new GainLimit(working, source.name()).reasonToStop()
            : loss;
    this.leaversInAnyCase = loss.isEmpty() ? leavers : Set.of();
    boolean mustWait =
        source.sendsChanges() && new PendingChanges(tables.store(), source.name()).isFull();
    nextChange = mustWait ? inputs.now() : nextChange;
    OutboundFlow out =
        new OutboundFlow(
            working, source, inputs.connector().userColumns(), inputs.conversions(), log);
    this.asked =
        source.sendsChanges() && !mustWait ? out.compare(tables.asked(source.name())) : Map.of();
    this.outbound = out.changes();
  }

  /**
   * The dates of other sources are for their own runs, and must not count towards the limits of
   * this one.
   */
  private void activate(Account account, Instant now) {
    Map<String, String> fields = account.content().fields();
    if (working.sourceOf(account) == null) {
      account.setActive(false);
    } else if (account.source.equals(source.name())) {
      account.setActive(!CellValues.isOver(fields, now) && !now.isBefore(CellValues.from(fields)));
      Stream.of(CellValues.from(fields), CellValues.until(fields))
          .filter(now::isBefore)
          .forEach(time -> nextChange = Comparators.min(nextChange, time));
    }
  }

  long nextChangeMillis() {
    return nextChange.equals(Instant.MAX) ? Long.MAX_VALUE : nextChange.toEpochMilli();
  }

  /** Call it in an exclusive transaction. It gives the revision that holds afterwards. */
  long write(AccountTables tables, Consumer<String> progress) {
    Trees trees = working.treesOf(source.name());
    boolean treesChanged =
        !Maps.transformValues(trees.byKind(), Tree::nodes)
            .equals(Maps.transformValues(oldTrees.byKind(), Tree::nodes));
    long people = working.changedPeople().count();
    if (!treesChanged
        && !inputs.first()
        && people == 0
        && asked.isEmpty()
        && working.accounts().noneMatch(Account::hasChanged)) {
      return working.revision;
    }
    if (people >= 10_000) {
      progress.accept("writing " + people + " people");
    }
    long revision = tables.people().announce();
    tables.people().writeAll(working.changedPeople(), revision);
    new Credentials(tables.store()).removeAll(working.startingOver());
    tables.writeAccounts(working);
    if (treesChanged) {
      tables.writeTrees(source.name(), trees, revision);
    }
    tables.writeAsked(source.name(), asked);
    new PendingChanges(tables.store(), source.name()).add(outbound, revision);
    return revision;
  }
}
