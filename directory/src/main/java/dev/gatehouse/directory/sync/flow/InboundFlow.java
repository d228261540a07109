package dev.gatehouse.directory.sync.flow;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.directory.Flow;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.people.Placement;
import dev.gatehouse.directory.people.StoredPerson;
import dev.gatehouse.directory.people.ValueInterner;
import dev.gatehouse.directory.sync.model.Account;
import dev.gatehouse.directory.sync.model.PersonFields;
import dev.gatehouse.directory.sync.model.Trees;
import dev.gatehouse.directory.sync.model.WorkingCopy;
import dev.gatehouse.directory.sync.report.RunLog;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Position;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Works out each person from their accounts. */
public final class InboundFlow {
  /** A slip in a source that is mended within this time loses nothing. */
  private static final Duration LONGEST_ABSENCE = Duration.ofDays(30);

  private final WorkingCopy working;
  private final Instant now;
  private final Source running;
  private final Conversions conversions;
  private final RunLog log;
  private final ValueInterner shared = new ValueInterner();
  private final Set<String> leavers = new HashSet<>();

  /** One source's value for an attribute. It is null if it could not be converted. */
  private record Offer(Flow flow, @Nullable String value) {
    boolean isEmpty() {
      return value != null && value.isEmpty();
    }
  }

  public InboundFlow(
      WorkingCopy working, Source running, Conversions conversions, RunLog log, Instant now) {
    this.now = now;
    this.working = working;
    this.running = running;
    this.conversions = conversions;
    this.log = log;
  }

  /** Gives those who leave. */
  public Set<String> flow() {
    for (String key : List.copyOf(working.people.keySet())) {
      StoredPerson old = working.person(key);
      if (!working.ownedBy(key).isEmpty() || !old.placement().equals(Placement.NONE)) {
        StoredPerson next = derive(old, working.ownedBy(key));
        if (!next.placement().left() && hasBeenGoneLong(old)) {
          working.startOver(key);
          next = derive(withoutWhatWasGiven(old), working.ownedBy(key));
        }
        if (!next.equals(old)) {
          record(key, old, next);
        }
      }
    }
    return leavers;
  }

  private boolean hasBeenGoneLong(StoredPerson person) {
    Long since = person.placement().leftAt();
    return since != null && now.isAfter(Instant.ofEpochMilli(since).plus(LONGEST_ABSENCE));
  }

  /** Without their password and certificates, and the groups and attributes that an admin gave. */
  private static StoredPerson withoutWhatWasGiven(StoredPerson old) {
    User own = old.own();
    Person person = own.person();
    Person bare =
        new Person(
            person.login(),
            person.name(),
            person.email(),
            Set.of(),
            Maps.filterKeys(person.attributes(), old.placement().flowed()::containsKey),
            Map.of());
    return new StoredPerson(
        own.withProfile(bare, own.firstName(), own.lastName())
            .withPassword(null)
            .withCertificates(List.of()),
        old.placement());
  }

  private void record(String key, StoredPerson old, StoredPerson next) {
    boolean leaves = next.placement().left() && !old.placement().left();
    if (leaves) {
      leavers.add(key);
      log.step(RunLog.Count.LEFT, "disable " + old.own().login());
    } else if (old.placement().left() && !next.placement().left()) {
      log.step(
          RunLog.Count.RETURNED,
          "enable "
              + old.own().login()
              + (working.startingOver().contains(key)
                  ? ", without their old password, factors and groups, after more than 30 days"
                  : ""));
    } else if (!working.isNew(key)) {
      log.step(
          RunLog.Count.UPDATED,
          "update " + old.own().login() + ": " + String.join(", ", differences(old, next)));
    }
    working.put(leaves ? new StoredPerson(next.own().withNewEpoch(), next.placement()) : next);
  }

  private static Set<String> differences(StoredPerson old, StoredPerson next) {
    Set<String> fields =
        new TreeSet<>(
            Sets.union(old.placement().flowed().keySet(), next.placement().flowed().keySet()));
    fields.removeIf(
        field -> PersonFields.get(old.own(), field).equals(PersonFields.get(next.own(), field)));
    fields.addAll(
        old.placement().groups().equals(next.placement().groups())
            ? Set.of()
            : Set.of(Fields.GROUPS));
    fields.addAll(
        old.placement().positions().equals(next.placement().positions())
            ? Set.of()
            : Set.of("positions"));
    return fields.isEmpty() ? Set.of("sources") : fields;
  }

  private StoredPerson derive(StoredPerson old, List<Account> accounts) {
    List<Account> deciding = accounts.stream().filter(working::decidesEmployment).toList();
    // Once a source has had the say, losing its account is leaving.
    boolean employed = old.placement().employed() || !deciding.isEmpty();
    if (employed && deciding.stream().noneMatch(Account::isActive)) {
      return new StoredPerson(
          old.own(),
          new Placement(
              List.of(),
              List.of(),
              true,
              true,
              requireNonNullElse(old.placement().leftAt(), now.toEpochMilli()),
              old.placement().flowed()));
    }
    Map<String, Offer> winners = new TreeMap<>();
    Set<String> groups = new TreeSet<>();
    Set<Position> positions = new LinkedHashSet<>();
    for (Source source : working.settings.directory().sources()) {
      Trees trees = working.treesOf(source.name());
      for (Account account : accounts) {
        if (account.isActive() && account.source.equals(source.name())) {
          offers(source, account, trees)
              .forEach(
                  (attribute, offer) ->
                      winners.merge(
                          attribute,
                          offer,
                          (first, later) ->
                              !later.isEmpty()
                                      && (first.isEmpty()
                                          || later.flow().priority() < first.flow().priority())
                                  ? later
                                  : first));
          groups.addAll(source.flow(Fields.GROUPS).in() ? trees.groupsOf(account) : List.of());
          trees.positionsOf(account).stream()
              .map(
                  whole ->
                      new Position(
                          source.flow(Fields.BUSINESS_ROLE).in() ? whole.businessRole() : List.of(),
                          source.flow(Fields.LOCATION).in() ? whole.location() : List.of()))
              .filter(position -> !position.toString().isEmpty())
              .forEach(positions::add);
        }
      }
    }
    Map<String, String> flowed = new TreeMap<>();
    User own = PersonFields.with(old.own(), values(old, winners, flowed));
    return new StoredPerson(
        own,
        new Placement(
            shared.each(groups), shared.each(positions), employed, false, null, shared.of(flowed)));
  }

  private Map<String, Offer> offers(Source source, Account account, Trees trees) {
    Map<String, Offer> offers = new HashMap<>();
    for (String attribute :
        Iterables.concat(
            account.content().fields().keySet(), List.of(Fields.BUSINESS_ROLE, Fields.LOCATION))) {
      Flow flow = source.flow(attribute);
      if (Fields.isAttribute(attribute) && flow.in()) {
        try {
          String value =
              attribute.equals(Fields.MANAGER)
                  ? manager(account)
                  : trees.valueOf(account, attribute);
          offers.put(
              attribute,
              new Offer(flow, conversions.convert(flow, true, attribute, value, account, trees)));
        } catch (InvalidRuleException e) {
          note(account, String.valueOf(e.getMessage()));
          offers.put(attribute, new Offer(flow, null));
        }
      }
    }
    return offers;
  }

  /** The manager's login. */
  private String manager(Account account) {
    String key = account.get(Fields.MANAGER);
    Account manager = working.accountsOf(account.source).get(key);
    if (manager == null && !key.isEmpty()) {
      note(account, "no user has the key of its manager, " + ErrorPhrases.quote(key));
    }
    return manager == null || manager.owner().isEmpty()
        ? ""
        : working.person(manager.owner()).own().login();
  }

  private void note(Account account, String cause) {
    if (account.source.equals(running.name())) {
      log.note(account, cause);
    }
  }

  /** The values to set. It fills in {@code flowed}. */
  private static Map<String, String> values(
      StoredPerson old, Map<String, Offer> winners, Map<String, String> flowed) {
    Map<String, String> before = old.placement().flowed();
    Map<String, String> values = new HashMap<>();
    // An attribute that no source gives any more must not go on opening doors.
    before.keySet().stream()
        .filter(attribute -> winners.containsKey(attribute) || !PersonFields.isOwn(attribute))
        .forEach(attribute -> values.put(attribute, ""));
    winners.forEach(
        (attribute, offer) -> {
          String value = offer.value();
          if (value == null
              || (offer.flow().out() && !value.isEmpty() && value.equals(before.get(attribute)))) {
            // It failed; or it flows both ways and the source has not changed it, so an admin's
            // change stands.
            values.remove(attribute);
            flowed.put(attribute, before.getOrDefault(attribute, ""));
          } else if (!value.isEmpty()) {
            values.put(attribute, value);
            flowed.put(attribute, offer.flow().out() ? value : "");
          }
        });
    if (!flowed.containsKey(Fields.NAME)
        && (flowed.containsKey(Fields.FIRST_NAME) || flowed.containsKey(Fields.LAST_NAME))) {
      values.put(
          Fields.NAME,
          User.fullName(
              "",
              values.getOrDefault(Fields.FIRST_NAME, old.own().firstName()),
              values.getOrDefault(Fields.LAST_NAME, old.own().lastName())));
    }
    return values;
  }
}
