package dev.gatehouse.cli.store;

import dev.gatehouse.cli.options.PersonOptions;
import dev.gatehouse.cli.terminal.Table;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.config.problems.StartupException;
import dev.gatehouse.config.users.User;
import dev.gatehouse.idp.Administration;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.review.Phrases;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "user", description = "Manage the people in the store, also while the server runs.")
public final class UserCommand {
  private static final String LOGIN = "LOGIN";

  @Command(name = "add", description = "Add a person.")
  int add(
      @Parameters(paramLabel = LOGIN) String login,
      @Mixin PersonOptions options,
      @Mixin StoreAccess store)
      throws InvalidConfigurationException, IOException, InterruptedException {
    requireValid(login);
    User user = options.change(login).apply(User.blank(login, Set.of()));
    return store.run(
        people -> {
          people.add(user);
          return "Added "
              + login
              + "."
              + (user.password() == null
                  ? " To let them set a password, run `gatehouse user invite`."
                  : "");
        });
  }

  @Command(name = "update", description = "Change a person. An empty value clears what it names.")
  int update(
      @Parameters(paramLabel = LOGIN) String login,
      @Mixin PersonOptions options,
      @Mixin StoreAccess store)
      throws InvalidConfigurationException, IOException, InterruptedException {
    return change(store, login, options.change(login), "Updated ");
  }

  @Command(
      name = "rename",
      description = "Give a person another login. They keep their id, factors and accounts.")
  int rename(
      @Parameters(paramLabel = LOGIN) String login,
      @Parameters(paramLabel = "NEW") String next,
      @Mixin StoreAccess store)
      throws InvalidConfigurationException {
    requireValid(next);
    return store.run(
        people -> {
          people.rename(login, next);
          return "Renamed "
              + login
              + " to "
              + next
              + ". Rules and applications that go by the login now see the new one.";
        });
  }

  private static void requireValid(String login) {
    try {
      User.checkedLogin(login);
    } catch (InvalidRuleException e) {
      throw new StartupException(String.valueOf(e.getMessage()), e);
    }
  }

  @Command(name = "list", description = "List the people in the file and in the store.")
  int list(@Mixin StoreAccess store) throws InvalidConfigurationException {
    return store.run(
        people -> {
          List<Administration.Listed> all = people.people();
          all.stream()
              .filter(listed -> !listed.doubt().isEmpty())
              .forEach(
                  listed ->
                      System.err.println(
                          Phrases.oneLine(
                              "warning: "
                                  + listed.user().login()
                                  + " is held: "
                                  + listed.doubt())));
          return Table.of(
              List.of("LOGIN", "STATUS", "KEPT IN", "FACTORS", "GROUPS", "E-MAIL", "NAME", "ID"),
              all.stream().map(UserCommand::row));
        });
  }

  private static List<String> row(Administration.Listed listed) {
    User user = listed.user();
    return List.of(
        user.login(),
        !listed.doubt().isEmpty()
            ? "held"
            : user.disabled() ? "disabled" : user.password() == null ? "no-password" : "active",
        listed.inFile() ? "file" : "store",
        String.join(",", listed.factors()),
        String.join(",", user.person().groups()),
        user.person().email(),
        user.person().name(),
        user.person().id());
  }

  @Command(name = "disable", description = "Sign a person out everywhere, and keep them out.")
  int disable(@Parameters(paramLabel = LOGIN) String login, @Mixin StoreAccess store)
      throws InvalidConfigurationException {
    return change(store, login, user -> user.withDisabled(true), "Disabled ");
  }

  @Command(name = "enable", description = "Let a disabled person sign in again.")
  int enable(@Parameters(paramLabel = LOGIN) String login, @Mixin StoreAccess store)
      throws InvalidConfigurationException {
    return change(store, login, user -> user.withDisabled(false), "Enabled ");
  }

  @Command(
      name = "remove",
      aliases = "delete",
      description = "Delete a person, with their sessions and factors.")
  int remove(@Parameters(paramLabel = LOGIN) String login, @Mixin StoreAccess store)
      throws InvalidConfigurationException {
    return store.run(
        people ->
            people.remove(login)
                ? "Removed " + login + "."
                : "Removed the copy in the store. "
                    + login
                    + " is in the file too, and can still sign in.");
  }

  @Command(
      name = "invite",
      description = "Print a link that sets a person's password once, within three days.")
  int invite(@Parameters(paramLabel = LOGIN) String login, @Mixin StoreAccess store)
      throws InvalidConfigurationException {
    return store.run(people -> people.invite(login));
  }

  @Command(name = "reset-mfa", description = "Remove a person's second factors, and sign them out.")
  int resetMfa(@Parameters(paramLabel = LOGIN) String login, @Mixin StoreAccess store)
      throws InvalidConfigurationException {
    return store.run(
        people ->
            (people.isHeld(login)
                    ? login + " is someone new now, and no longer held. The earlier holder's second"
                    : "Signed " + login + " out. Second")
                + " factors removed: "
                + people.resetFactors(login)
                + ".");
  }

  private static int change(
      StoreAccess store, String login, UnaryOperator<User> change, String verb)
      throws InvalidConfigurationException {
    return store.run(
        people -> {
          people.change(login, change);
          return verb + login + ".";
        });
  }
}
