package dev.gatehouse.cli.store;

import dev.gatehouse.cli.options.ConfigurationOption;
import dev.gatehouse.cli.terminal.ExitCodes;
import dev.gatehouse.cli.terminal.Table;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.directory.sync.inbox.InboxActions;
import dev.gatehouse.directory.sync.report.SyncReport;
import dev.gatehouse.review.Phrases;
import java.util.List;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "inbox",
    description = "Settle the accounts that a source could not give to a person.")
public final class InboxCommand {
  private static final String SOURCE = "SOURCE";
  private static final String KEY = "KEY";

  @Command(name = "list", description = "List the accounts that nobody owns, or that are held.")
  int list(@Mixin ConfigurationOption configuration) throws InvalidConfigurationException {
    Settings settings = configuration.source().load(false);
    SyncCommand.sources(settings, null);
    System.out.println(
        Table.of(
            List.of(SOURCE, KEY, "STATE", "LOGIN", "NAME", "CAUSE"),
            StoreAccess.with(settings, store -> new InboxActions(settings, store).unowned())
                .stream()
                .map(
                    one ->
                        List.of(
                            one.source(),
                            one.key(),
                            one.state(),
                            one.login(),
                            one.name(),
                            one.cause()))));
    return ExitCodes.FINE;
  }

  @Command(name = "join", description = "Give an account to a person, also if another has it.")
  int join(
      @Parameters(paramLabel = SOURCE) String source,
      @Parameters(paramLabel = KEY) String key,
      @Parameters(paramLabel = "LOGIN") String login,
      @Mixin ConfigurationOption configuration)
      throws InvalidConfigurationException {
    return settle(configuration, source, actions -> actions.join(source, key, login));
  }

  @Command(
      name = "create",
      description =
          "Create a person with this login from an account. Someone who has left gives the login up.")
  int create(
      @Parameters(paramLabel = SOURCE) String source,
      @Parameters(paramLabel = KEY) String key,
      @Parameters(paramLabel = "LOGIN") String login,
      @Mixin ConfigurationOption configuration)
      throws InvalidConfigurationException {
    return settle(configuration, source, actions -> actions.create(source, key, login));
  }

  @Command(name = "ignore", description = "Leave an account without an owner from now on.")
  int ignore(
      @Parameters(paramLabel = SOURCE) String source,
      @Parameters(paramLabel = KEY) String key,
      @Mixin ConfigurationOption configuration)
      throws InvalidConfigurationException {
    return settle(configuration, source, actions -> actions.ignore(source, key));
  }

  /** Notes the decision, and runs the source so that it takes effect. */
  private static int settle(
      ConfigurationOption configuration, String source, Consumer<InboxActions> decision)
      throws InvalidConfigurationException {
    Settings settings = configuration.source().load(false);
    List<Source> one = SyncCommand.sources(settings, source);
    SyncReport report =
        StoreAccess.with(
            settings,
            store -> {
              decision.accept(new InboxActions(settings, store));
              return SyncCommand.run(settings, store, one, false, false).get(0);
            });
    System.out.println(Phrases.lines(SyncCommand.lines(settings, report, false).toList()));
    return report.failed() ? ExitCodes.NEGATIVE : ExitCodes.FINE;
  }
}
