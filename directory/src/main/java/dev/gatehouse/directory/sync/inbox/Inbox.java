package dev.gatehouse.directory.sync.inbox;

import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.directory.people.StoredPerson;
import dev.gatehouse.directory.sync.model.Account;
import dev.gatehouse.directory.sync.model.IdentityConflicts;
import dev.gatehouse.directory.sync.model.PersonFields;
import dev.gatehouse.directory.sync.model.WorkingCopy;
import dev.gatehouse.directory.sync.report.RunLog;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.condition.Expression;
import dev.gatehouse.policy.facts.Logins;
import dev.gatehouse.policy.facts.Truth;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Ignores, joins or holds each account that nobody owns, or creates a person from it. */
public final class Inbox {
  private final WorkingCopy working;
  private final Source source;
  private final RunLog log;
  private final Instant now;
  private final JoinCandidates candidates;
  private final Function<Account, Truth> eligible;
  private final Function<Account, Truth> creates;

  public Inbox(WorkingCopy working, Source source, RunLog log, Instant now) {
    this.now = now;
    this.working = working;
    this.source = source;
    this.log = log;
    this.candidates = new JoinCandidates(working, source.inbox().join());
    this.eligible =
        filter(
            source.inbox().eligible(),
            account ->
                account.isActive()
                    && account.is(Fields.PERSONAL)
                    && !account.get(Fields.FIRST_NAME).isEmpty()
                    && !account.get(Fields.LAST_NAME).isEmpty());
    this.creates = filter(source.inbox().create(), account -> true);
  }

  private Function<Account, Truth> filter(
      @Nullable Expression expression, Predicate<Account> usual) {
    if (expression == null) {
      return account -> Truth.of(usual.test(account));
    }
    Set<String> fields = expression.fieldsOf("account");
    return account ->
        expression.test(Map.of("account", account.view(fields, working.treesOf(source.name()))));
  }

  public void sort() {
    sortEach();
    if (working.settings.idp() == null && source.provision()) {
      working.accountsOf(source.name()).values().stream()
          .filter(this::needsBarring)
          .forEachOrdered(account -> addPerson(account, account.get(Fields.LOGIN)));
    }
  }

  /**
   * An external provider may still let in someone who was never active here. As a person who has
   * left, they are refused.
   */
  private boolean needsBarring(Account account) {
    String login = account.get(Fields.LOGIN);
    return account.standing().state() == Account.State.IGNORED
        && !account.isActive()
        && account.is(Fields.PERSONAL)
        && account.is(Fields.ALLOW_PROVISION)
        && !account.is(Fields.DELETED)
        && !login.isEmpty()
        && working.withLogin(login) == null;
  }

  private void sortEach() {
    for (Account account : working.accountsOf(source.name()).values()) {
      try {
        if (account.is(Fields.DELETED) || account.standing().state() == Account.State.DISMISSED) {
          continue;
        }
        if (!account.owner().isEmpty()) {
          followLogin(account);
        } else if (account.standing().state() == Account.State.APPROVED) {
          takeOver(account, account.standing().note());
        } else {
          sort(account);
        }
      } catch (InvalidRuleException e) {
        log.held(account, String.valueOf(e.getMessage()));
        if (account.owner().isEmpty()) {
          account.leaveUnowned(Account.State.HELD, String.valueOf(e.getMessage()));
        }
      }
    }
  }

  private void sort(Account account) throws InvalidRuleException {
    if (!passes(eligible, account, "inbox.eligible")) {
      ignore(
          account,
          source.inbox().eligible() != null
              ? "it is not eligible"
              : !account.isActive()
                  ? "it is not active"
                  : !account.is(Fields.PERSONAL)
                      ? "it is not personal"
                      : "it lacks a first or a last name");
      return;
    }
    if (account.standing().state() == Account.State.ORPHANED) {
      throw new InvalidRuleException("it was the account of someone who has been removed");
    }
    List<String> matching = account.is(Fields.ALLOW_JOIN) ? candidates.of(account) : List.of();
    if (matching.size() > 1) {
      throw new InvalidRuleException(
          "it matches several people: "
              + matching.stream().limit(5).map(this::login).collect(Collectors.joining(", ")));
    }
    if (matching.size() == 1) {
      join(account, matching.get(0));
    } else if (source.provision()
        && account.is(Fields.ALLOW_PROVISION)
        && passes(creates, account, "inbox.create")) {
      create(account, account.get(Fields.LOGIN));
    } else {
      ignore(
          account,
          "it matches nobody, and "
              + (source.provision()
                  ? "may not create a person"
                  : "the source has no provision: true"));
    }
  }

  private static boolean passes(Function<Account, Truth> filter, Account account, String key)
      throws InvalidRuleException {
    Truth truth = filter.apply(account);
    if (truth == Truth.UNKNOWN) {
      throw new InvalidRuleException(key + " fails on it");
    }
    return truth == Truth.TRUE;
  }

  private void ignore(Account account, String why) {
    account.leaveUnowned(Account.State.IGNORED, why);
    log.step(RunLog.Count.IGNORED, "ignore " + account.key + ": " + why);
  }

  private void join(Account account, String key) throws InvalidRuleException {
    if (JoinCandidates.isInFile(key)) {
      throw new InvalidRuleException(
          "it matches "
              + login(key)
              + ", who is in the configuration file, where a source cannot change them");
    }
    requireSamePerson(account, working.person(key));
    working.ownedBy(key).stream()
        .filter(other -> other.source.equals(account.source) && other.isActive())
        .findFirst()
        .ifPresent(
            other ->
                log.note(
                    account,
                    "it has joined "
                        + login(key)
                        + ", who has "
                        + other.key
                        + " too; if these are two people, use `gatehouse inbox create`"));
    working.give(account, key, Account.State.JOINED);
    candidates.learn(key);
    log.step(RunLog.Count.JOINED, "join " + account.key + " to " + login(key));
  }

  private void requireSamePerson(Account account, StoredPerson person) throws InvalidRuleException {
    List<Account> theirs = working.ownedBy(person.own().subject());
    IdentityConflicts found =
        new IdentityConflicts(account::get, field -> PersonFields.all(person, theirs, field));
    String cause = found.ofJoining();
    if (cause.isEmpty() && source.provision() && !found.isProven() && !candidates.ruleIsProof()) {
      boolean bringsBack =
          source.flow(Fields.ACTIVE).in()
              && person.placement().employed()
              && theirs.stream().filter(working::decidesEmployment).noneMatch(Account::isActive);
      // It would keep them in when their own account ends.
      boolean namesake =
          theirs.stream()
              .anyMatch(
                  other ->
                      other.source.equals(account.source)
                          && !Logins.same(other.get(Fields.LOGIN), account.get(Fields.LOGIN)));
      if (bringsBack || namesake) {
        cause =
            (bringsBack
                    ? "it would bring them back"
                    : "they have an account here under another login")
                + ", and no employee-id, date-of-birth or personal-email shows that it is theirs";
      }
    }
    if (!cause.isEmpty()) {
      throw new InvalidRuleException("it matches " + person.own().login() + ", but " + cause);
    }
  }

  /**
   * Like {@link #create}, but a leaver gives up the login. They keep their id and their accounts.
   */
  private void takeOver(Account account, String login) throws InvalidRuleException {
    StoredPerson holder = working.withLogin(login);
    if (holder != null && holder.placement().left()) {
      log.step(
          RunLog.Count.UPDATED,
          "rename " + holder.own().login() + ", who has left, to " + working.retire(holder));
    }
    create(account, login);
  }

  private void create(Account account, String login) throws InvalidRuleException {
    if (login.isEmpty()) {
      throw new InvalidRuleException("it has no login");
    }
    if (working.isTaken(login)) {
      StoredPerson holder = working.withLogin(login);
      throw new InvalidRuleException(
          "the login "
              + login
              + " is taken"
              + (holder != null && holder.placement().left()
                  ? ", by someone who has left; `gatehouse inbox create` gives it to a new person"
                  : ""));
    }
    addPerson(account, login);
    candidates.learn(account.owner());
    log.step(RunLog.Count.CREATED, "create " + login + " from " + account.key);
  }

  private void addPerson(Account account, String login) {
    // An admin's choice of login is not the account's to change.
    working.give(
        account,
        working.add(login, now),
        login.equals(account.get(Fields.LOGIN)) ? Account.State.CREATED : Account.State.JOINED);
  }

  /**
   * An external provider may give the old login to someone else, so there the person moves to the
   * new one. Behind the embedded provider, applications know them by the old one, so an admin
   * decides.
   */
  private void followLogin(Account account) throws InvalidRuleException {
    String login = account.get(Fields.LOGIN);
    String old = account.owner();
    boolean same = Logins.same(login, login(old));
    if (source.provision() && same) {
      // However it came to its person, their login is this account's.
      account.settle(old, Account.State.CREATED, "");
    }
    if (account.standing().state() != Account.State.CREATED
        || !account.isActive()
        || login.isEmpty()
        || same) {
      return;
    }
    if (working.settings.idp() != null) {
      log.note(
          account,
          "its login is now "
              + login
              + ", but the person keeps "
              + login(old)
              + "; to change that, run `gatehouse user rename "
              + login(old)
              + " "
              + login
              + "`");
      return;
    }
    StoredPerson former = working.withLogin(login);
    if (former != null && working.ownedBy(former.own().subject()).isEmpty()) {
      takeOver(account, login);
    } else {
      create(account, login);
    }
    List.copyOf(working.ownedBy(old))
        .forEach(other -> working.give(other, account.owner(), Account.State.JOINED));
  }

  private String login(String key) {
    return candidates.person(key).own().login();
  }
}
