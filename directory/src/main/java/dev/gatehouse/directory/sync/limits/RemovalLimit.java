package dev.gatehouse.directory.sync.limits;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.directory.sync.model.Account;
import dev.gatehouse.directory.sync.model.Trees;
import dev.gatehouse.directory.sync.model.WorkingCopy;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Stops a run that would take away more than an empty or cut-off source should be able to. */
public final class RemovalLimit {
  static final int ALWAYS_FINE = 5;

  private final WorkingCopy working;

  /** For each active account, its groups and its places in the trees before the run. */
  private final IdentityHashMap<Account, int[]> before = new IdentityHashMap<>();

  /** Make it before anything changes. */
  public RemovalLimit(WorkingCopy working) {
    this.working = working;
    working
        .accounts()
        .filter(account -> account.isActive() && !account.owner().isEmpty())
        .forEach(account -> before.put(account, memberships(account)));
  }

  private int[] memberships(Account account) {
    Trees trees = working.treesOf(account.source);
    return !account.isActive()
        ? new int[2]
        : new int[] {
          trees.groupsOf(account).size(),
          trees.positionsOf(account).stream()
              .mapToInt(
                  position ->
                      (position.businessRole().isEmpty() ? 0 : 1)
                          + (position.location().isEmpty() ? 0 : 1))
              .sum()
        };
  }

  /** Why the run must stop, or empty. */
  public String reasonToStop(Set<String> leavers) {
    for (List<Account> accounts :
        before.keySet().stream()
            .collect(Collectors.groupingBy(account -> account.source))
            .values()) {
      String source = accounts.get(0).source;
      if (working.sourceOf(accounts.get(0)) == null) {
        // It may as well be this file that is out of date.
        return "It would end the "
            + accounts.size()
            + " accounts of "
            + source
            + ", which is not in this file.";
      }
      long people = accounts.stream().map(account -> account.before.owner()).distinct().count();
      long leaving =
          accounts.stream()
              .filter(
                  account ->
                      !account.isActive()
                          || !account.owner().equals(account.before.owner())
                          || working.ownedBy(account.owner()).stream().allMatch(Account::isActive))
              .map(account -> account.before.owner())
              .filter(leavers::contains)
              .distinct()
              .count();
      if (isTooMany(leaving, people)) {
        return "It would disable " + leaving + " of the " + people + " people of " + source + ".";
      }
      for (int kind = 0; kind < 2; kind++) {
        long had = 0;
        long lost = 0;
        for (Account account : accounts) {
          int was = requireNonNull(before.get(account))[kind];
          had += was;
          lost +=
              leavers.contains(account.owner()) ? 0 : Math.max(0, was - memberships(account)[kind]);
        }
        if (isTooMany(lost, had)) {
          return "It would strip "
              + lost
              + " of the "
              + had
              + (kind == 0 ? " memberships" : " business roles and locations")
              + " of "
              + source
              + ".";
        }
      }
    }
    return "";
  }

  static boolean isTooMany(long changed, long all) {
    return changed > ALWAYS_FINE && changed * 10 > all;
  }
}
