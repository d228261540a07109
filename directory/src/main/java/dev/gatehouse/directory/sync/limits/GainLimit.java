package dev.gatehouse.directory.sync.limits;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.Sets;
import com.google.common.collect.TreeMultiset;
import dev.gatehouse.directory.people.StoredPerson;
import dev.gatehouse.directory.sync.model.Account;
import dev.gatehouse.directory.sync.model.WorkingCopy;
import java.util.List;
import java.util.Set;

/** Stops a run that would give more access than a wrong or damaged export should be able to. */
public final class GainLimit {
  private final WorkingCopy working;
  private final String source;
  private final Multiset<String> joining = TreeMultiset.create();
  private final Multiset<String> freed = TreeMultiset.create();
  private long returning;
  private long positions;

  /** Make it once the run has changed the working copy. */
  public GainLimit(WorkingCopy working, String source) {
    this.working = working;
    this.source = source;
    working.changedPeople().filter(person -> !person.placement().left()).forEach(this::count);
  }

  private void count(StoredPerson person) {
    StoredPerson old = working.before(person);
    if (old == null || old.placement().left()) {
      // An account that starts by a date that it had before was foreseen, and a new one is a hire.
      boolean switchedOn =
          working.ownedBy(person.own().subject()).stream()
              .anyMatch(
                  account ->
                      account.hasNewContent()
                          && !account.before.active()
                          && (old != null || account.before.state() == Account.State.IGNORED));
      returning += switchedOn ? 1 : 0;
      return;
    }
    joining.addAll(
        Sets.difference(
            Set.copyOf(person.placement().groups()), Set.copyOf(old.placement().groups())));
    positions +=
        Math.max(0, person.placement().positions().size() - old.placement().positions().size());
    freed.addAll(Sets.difference(restrictionsOn(old), restrictionsOn(person)));
  }

  private Set<String> restrictionsOn(StoredPerson person) {
    return working.restrictions().on(person.whole().person());
  }

  /** Why the run must stop, or empty. */
  public String reasonToStop() {
    if (returning + positions + joining.size() + freed.size() <= 1) {
      return "";
    }
    List<StoredPerson> before =
        working.people.values().stream()
            .map(working::before)
            .filter(person -> person != null && !person.placement().left())
            .toList();
    if (RemovalLimit.isTooMany(returning, before.size())) {
      return "It would bring back "
          + returning
          + " people of "
          + source
          + ", beside the "
          + before.size()
          + " who are here.";
    }
    Multiset<String> members = HashMultiset.create();
    before.forEach(person -> members.addAll(person.placement().groups()));
    if (RemovalLimit.isTooMany(joining.size(), members.size())) {
      return "It would add "
          + joining.size()
          + " memberships to the "
          + members.size()
          + " that there are.";
    }
    for (String group : joining.elementSet()) {
      if (members.contains(group)
          && joining.count(group) > Math.max(RemovalLimit.ALWAYS_FINE, members.count(group))) {
        return "It would add "
            + joining.count(group)
            + " people to the "
            + members.count(group)
            + " of the group "
            + group
            + ".";
      }
    }
    long had = before.stream().mapToLong(person -> person.placement().positions().size()).sum();
    if (RemovalLimit.isTooMany(positions, had)) {
      return "It would add " + positions + " positions to the " + had + " that there are.";
    }
    return freed.size() > 1 ? liftedDeny(before) : "";
  }

  private String liftedDeny(List<StoredPerson> before) {
    Multiset<String> restricted = HashMultiset.create();
    before.forEach(person -> restricted.addAll(restrictionsOn(person)));
    for (String restriction : freed.elementSet()) {
      int lost = freed.count(restriction);
      int had = restricted.count(restriction);
      if (RemovalLimit.isTooMany(lost, had) || (lost > 1 && lost == had)) {
        return "It would take "
            + lost
            + " of "
            + had
            + " people out of "
            + restriction
            + ", which a deny depends on.";
      }
    }
    return "";
  }
}
