package dev.gatehouse.cli;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.StartupException;
import dev.gatehouse.config.User;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.review.Policy;
import java.util.List;
import picocli.CommandLine.Option;

/** The {@code --no-store} option. */
final class KnownPeople {
  @Option(names = "--no-store", description = "Leave out the people in the store.")
  private boolean left;

  List<User> stored(Settings settings) {
    try {
      return left ? List.of() : StoredPeople.glance(settings);
    } catch (StartupException e) {
      throw new StartupException(
          e.getMessage() + "; to go on without its people, add --no-store", e);
    }
  }

  Policy policy(Settings settings) {
    return Policy.of(settings, stored(settings));
  }

  /** Opens the store only if the login may be there. */
  Policy policyFor(Settings settings, String login) {
    return login.isEmpty() || settings.users().find(login) != null
        ? Policy.of(settings, List.of())
        : policy(settings);
  }
}
