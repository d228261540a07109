package dev.gatehouse.directory.sync;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Comparators;
import com.google.common.collect.Maps;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.config.directory.TableKind;
import dev.gatehouse.directory.people.Credentials;
import dev.gatehouse.directory.people.Tree;
import dev.gatehouse.directory.source.Change;
import dev.gatehouse.directory.source.Connector;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** What one run would change. Making it writes nothing. */
final class Plan {
  final Ledger ledger;
  final Journal journal;

  /** Why it must not be applied without force, or empty. */
  final String objection;

  /**
   * Those who leave. They do so even if the run is stopped for what it would give, and not for what
   * it would take.
   */
  final Set<String> leaversInAnyCase;

  private final Source source;
  private final Inputs inputs;
  private final Trees oldTrees;
  private final Map<String, Outbound.Asked> asked;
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
      Consumer<String> progress) {}

  Plan(AccountTables tables, Ledger ledger, Inputs inputs) {
    this.source = inputs.source();
    this.ledger = ledger;
    this.inputs = inputs;
    this.journal = new Journal(inputs.everyStep());
    this.oldTrees = ledger.treesOf(source.name());
    journal.usersAreIn(
        source.place() instanceof Source.FlatFiles flat
            ? String.valueOf(requireNonNull(flat.files().get(TableKind.USERS)).getFileName())
            : TableKind.USERS.sqlName());
    Brake brake = new Brake(ledger);
    Intake intake = new Intake(ledger, inputs, journal);
    ledger.setTrees(source.name(), intake.read(oldTrees));
    ledger.accounts().forEach(account -> activate(account, inputs.now()));
    new Inbox(ledger, source, journal, inputs.now()).sort();
    Set<String> leavers =
        new Inbound(ledger, source, inputs.conversions(), journal, inputs.now()).flow();
    String loss = intake.objection().isEmpty() ? brake.objection(leavers) : intake.objection();
    this.objection =
        loss.isEmpty() && !inputs.first() ? new GainBrake(ledger, source.name()).objection() : loss;
    this.leaversInAnyCase = loss.isEmpty() ? leavers : Set.of();
    boolean mustWait = source.sendsChanges() && new Outbox(tables.store(), source.name()).isFull();
    nextChange = mustWait ? inputs.now() : nextChange;
    Outbound out =
        new Outbound(
            ledger, source, inputs.connector().userColumns(), inputs.conversions(), journal);
    this.asked =
        source.sendsChanges() && !mustWait ? out.compare(tables.asked(source.name())) : Map.of();
    this.outbound = out.changes();
  }

  /**
   * The dates of other sources are for their own runs, whose brake they must not put on this one.
   */
  private void activate(Account account, Instant now) {
    Map<String, String> fields = account.content().fields();
    if (ledger.sourceOf(account) == null) {
      account.setActive(false);
    } else if (account.source.equals(source.name())) {
      account.setActive(!Values.isOver(fields, now) && !now.isBefore(Values.from(fields)));
      Stream.of(Values.from(fields), Values.until(fields))
          .filter(now::isBefore)
          .forEach(time -> nextChange = Comparators.min(nextChange, time));
    }
  }

  long nextChangeMillis() {
    return nextChange.equals(Instant.MAX) ? Long.MAX_VALUE : nextChange.toEpochMilli();
  }

  /** Call it in an exclusive transaction. It gives the revision that holds afterwards. */
  long write(AccountTables tables, Consumer<String> progress) {
    Trees trees = ledger.treesOf(source.name());
    boolean treesChanged =
        !Maps.transformValues(trees.byKind(), Tree::nodes)
            .equals(Maps.transformValues(oldTrees.byKind(), Tree::nodes));
    long people = ledger.changedPeople().count();
    if (!treesChanged
        && !inputs.first()
        && people == 0
        && asked.isEmpty()
        && ledger.accounts().noneMatch(Account::hasChanged)) {
      return ledger.revision;
    }
    if (people >= 10_000) {
      progress.accept("writing " + people + " people");
    }
    long revision = tables.people().announce();
    tables.people().writeAll(ledger.changedPeople(), revision);
    new Credentials(tables.store()).removeAll(ledger.startingOver());
    tables.writeAccounts(ledger);
    if (treesChanged) {
      tables.writeTrees(source.name(), trees, revision);
    }
    tables.writeAsked(source.name(), asked);
    new Outbox(tables.store(), source.name()).add(outbound, revision);
    return revision;
  }
}
