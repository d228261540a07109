package dev.gatehouse.cli.review;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.problems.StartupException;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.people.FileUserResolver;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.review.Policy;
import java.util.List;
import picocli.CommandLine.Option;

/** The {@code --no-store} option. */
final class NoStoreOption {
  @Option(names = "--no-store", description = "Leave out the people in the store.")
  private boolean left;

  List<User> stored(Settings settings) {
    try {
      return left ? List.of() : StoredPeople.readOnly(settings);
    } catch (StartupException e) {
      throw new StartupException(
          e.getMessage() + "; to go on without its people, add --no-store", e);
    }
  }

  Policy policy(Settings settings) {
    return policy(settings, stored(settings), settings);
  }

  /**
   * With the people of the store that {@code withStore} names, which also says who those in the
   * file are.
   */
  Policy policy(Settings settings, List<User> stored, Settings withStore) {
    return Policy.of(
        left || settings.idp() == null
            ? settings
            : settings.withUsers(FileUserResolver.readOnly(withStore, settings.users(), stored)),
        stored);
  }

  /** Needs the store only if the login may be there. */
  Policy policyFor(Settings settings, String login) {
    if (login.isEmpty()) {
      return Policy.of(settings, List.of());
    }
    try {
      return policy(settings);
    } catch (StartupException e) {
      if (settings.users().find(login) == null) {
        throw e;
      }
      return Policy.of(settings, List.of());
    }
  }
}
