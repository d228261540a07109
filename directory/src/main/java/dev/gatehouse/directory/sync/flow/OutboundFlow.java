package dev.gatehouse.directory.sync.flow;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Sets;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.config.directory.TableKind;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.people.StoredPerson;
import dev.gatehouse.directory.source.Change;
import dev.gatehouse.directory.sync.model.Account;
import dev.gatehouse.directory.sync.model.PersonFields;
import dev.gatehouse.directory.sync.model.Trees;
import dev.gatehouse.directory.sync.model.WorkingCopy;
import dev.gatehouse.directory.sync.report.RunLog;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.facts.Position;
import dev.gatehouse.policy.facts.Truth;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds where a source's accounts differ from their people, and asks for each difference once. */
public final class OutboundFlow {
  /**
   * What a source has been asked for one person. It is stored as JSON.
   *
   * @param requested whether the account is there because Gatehouse asked for it
   * @param key the account's, once it is known
   * @param pending the changes that the source has not shown yet
   */
  public record Asked(boolean requested, String key, List<Change> pending) {
    public static final Asked NOTHING = new Asked(false, "", List.of());
  }

  private static final Account NO_ACCOUNT =
      new Account("", "", Account.Content.NONE, Account.Standing.NEW);

  private final WorkingCopy working;
  private final Source source;
  private final Trees trees;
  private final Map<String, String> columns;
  private final Conversions conversions;
  private final RunLog log;
  private final Set<String> personFields;
  private final Set<Change> changes = new LinkedHashSet<>();

  public OutboundFlow(
      WorkingCopy working,
      Source source,
      Map<String, String> columns,
      Conversions conversions,
      RunLog log) {
    this.working = working;
    this.source = source;
    this.trees = working.treesOf(source.name());
    this.columns = columns;
    this.conversions = conversions;
    this.log = log;
    this.personFields =
        source.accountsFor() == null ? Set.of() : source.accountsFor().fieldsOf("person");
  }

  /**
   * Gives what has been asked once {@link #changes} are sent, for each person for whom that is new.
   */
  public Map<String, Asked> compare(Map<String, Asked> earlier) {
    Set<Change> waiting =
        earlier.values().stream()
            .flatMap(asked -> asked.pending().stream())
            .collect(Collectors.toSet());
    Map<String, Asked> news = new HashMap<>();
    for (String key : Sets.union(working.people.keySet(), earlier.keySet())) {
      Asked old = earlier.getOrDefault(key, Asked.NOTHING);
      Asked next = ask(key, old);
      next.pending().stream()
          .filter(change -> !waiting.contains(change) && changes.add(change))
          .forEach(
              change -> log.step(RunLog.Count.OUTBOUND, "ask " + source.name() + " to " + change));
      if (!next.equals(old)) {
        news.put(key, next);
      }
    }
    return news;
  }

  public List<Change> changes() {
    return List.copyOf(changes);
  }

  private Asked ask(String key, Asked old) {
    StoredPerson person = working.people.get(key);
    Account account =
        (person == null
                ? Stream.ofNullable(working.accountsOf(source.name()).get(old.key()))
                    .filter(one -> one.owner().isEmpty())
                : working.ownedBy(key).stream())
            .filter(one -> one.source.equals(source.name()) && !one.is(Fields.DELETED))
            .max(Comparator.comparing(Account::isActive))
            .orElse(null);
    Truth wanted =
        source.accountsFor() == null
            ? Truth.UNKNOWN
            : person == null
                ? Truth.FALSE
                : source
                    .accountsFor()
                    .test(
                        Map.of(
                            "person",
                            PersonFields.view(person, working.ownedBy(key), personFields)));
    if (account != null && old.requested() && wanted == Truth.FALSE) {
      return new Asked(
          true,
          account.key,
          List.of(new Change(Change.Subject.USER, Change.Action.DELETE, account.key, Map.of())));
    }
    if (person == null
        || (account == null && (wanted != Truth.TRUE || person.whole().disabled()))) {
      return Asked.NOTHING;
    }
    if (account == null) {
      // Asked once: a later change follows when the account is there.
      return old.requested() && old.key().isEmpty()
          ? old
          : new Asked(true, "", creation(person.whole(), key));
    }
    List<Change> pending = differences(person.whole(), account);
    return pending.isEmpty() && !old.requested()
        ? Asked.NOTHING
        : new Asked(old.requested(), account.key, pending);
  }

  private List<Change> creation(User user, String key) {
    List<Change> pending = new ArrayList<>();
    Map<String, String> data = new TreeMap<>();
    // By these the account is joined to its person when it comes in.
    Stream.of(Fields.LOGIN, Fields.FIRST_NAME, Fields.LAST_NAME, Fields.EMAIL, Fields.EMPLOYEE_ID)
        .filter(columns::containsKey)
        .forEach(
            field ->
                data.put(
                    columns.get(field),
                    PersonFields.known(working.person(key), working.ownedBy(key), field)));
    data.putAll(attributes(user, NO_ACCOUNT, pending));
    data.values().removeIf(String::isEmpty);
    pending.add(new Change(Change.Subject.USER, Change.Action.CREATE, user.login(), data));
    return pending;
  }

  private List<Change> differences(User user, Account account) {
    List<Change> pending = new ArrayList<>();
    attributes(user, account, pending)
        .forEach(
            (column, value) ->
                pending.add(
                    new Change(
                        Change.Subject.USER,
                        Change.Action.UPDATE,
                        account.key,
                        Map.of(column, value))));
    if (source.flow(Fields.ACTIVE).out()
        && user.disabled() == (account.is(Fields.ACTIVE) && !account.is(Fields.DISABLED))) {
      pending.add(
          new Change(
              Change.Subject.USER,
              user.disabled() ? Change.Action.DISABLE : Change.Action.ENABLE,
              account.key,
              Map.of()));
    }
    if (source.flow(Fields.GROUPS).out()) {
      Set<String> wanted = new TreeSet<>();
      (user.disabled() ? Set.<String>of() : user.person().groups())
          .forEach(name -> keyOrCreate(TableKind.GROUPS, name, "", pending).ifPresent(wanted::add));
      Set<String> has = new TreeSet<>(account.content().groups());
      Sets.symmetricDifference(wanted, has)
          .forEach(
              group ->
                  pending.add(
                      new Change(
                          Change.Subject.USER,
                          has.contains(group)
                              ? Change.Action.REMOVE_FROM_GROUP
                              : Change.Action.ADD_TO_GROUP,
                          account.key,
                          Map.of("GroupID", group))));
    }
    return pending;
  }

  /** The columns whose values should be others. */
  private Map<String, String> attributes(User user, Account account, List<Change> pending) {
    Map<String, String> wanted = new TreeMap<>();
    source
        .flows()
        .forEach(
            (attribute, flow) -> {
              if (!flow.out() || !Fields.isAttribute(attribute)) {
                return;
              }
              String own = PersonFields.get(user, attribute);
              String theirs = account.get(attribute);
              try {
                if (!flow.in()
                    || !conversions
                        .convert(flow, true, attribute, theirs, account, trees)
                        .equals(own)) {
                  Optional<String> value =
                      own.isEmpty()
                          ? Optional.of("")
                          : reference(
                              user,
                              attribute,
                              conversions.convert(flow, false, attribute, own, account, trees),
                              pending);
                  value
                      .filter(text -> !text.equals(theirs))
                      .ifPresent(
                          text -> wanted.put(columns.getOrDefault(attribute, attribute), text));
                }
              } catch (InvalidRuleException e) {
                log.note(account, e.getMessage() + " for " + user.login());
              }
            });
    return wanted;
  }

  /**
   * The value, with the source's key in place of a name. Empty while the source has no such key.
   */
  private Optional<String> reference(
      User user, String attribute, String value, List<Change> pending) {
    if (attribute.equals(Fields.MANAGER)) {
      return Stream.ofNullable(working.withLogin(value))
          .flatMap(manager -> working.ownedBy(manager.own().subject()).stream())
          .filter(one -> one.source.equals(source.name()))
          .map(one -> one.key)
          .findFirst();
    }
    boolean isRole = attribute.equals(Fields.BUSINESS_ROLE);
    if (!isRole && !attribute.equals(Fields.LOCATION)) {
      return Optional.of(value);
    }
    String parent =
        user.person().positions().stream()
            .map(isRole ? Position::businessRole : Position::location)
            .filter(chain -> chain.size() > 1 && chain.get(0).equals(value))
            .map(chain -> chain.get(1))
            .findFirst()
            .orElse("");
    return keyOrCreate(isRole ? TableKind.ROLES : TableKind.LOCATIONS, value, parent, pending);
  }

  private Optional<String> keyOrCreate(
      TableKind kind, String name, String parent, List<Change> pending) {
    String key = trees.get(kind).keyOfName(name);
    if (key == null) {
      Change.Subject type =
          kind == TableKind.GROUPS
              ? Change.Subject.GROUP
              : kind == TableKind.ROLES ? Change.Subject.BUSINESS_ROLE : Change.Subject.LOCATION;
      pending.add(
          new Change(
              type,
              Change.Action.CREATE,
              name,
              parent.isEmpty()
                  ? Map.of("Name", name)
                  : ImmutableMap.of("Name", name, "ParentName", parent)));
    }
    return Optional.ofNullable(key);
  }
}
