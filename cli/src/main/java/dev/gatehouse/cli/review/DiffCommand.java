package dev.gatehouse.cli.review;

import dev.gatehouse.cli.terminal.ExitCodes;
import dev.gatehouse.cli.terminal.JsonOutput;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.store.ReadOnlyStore;
import dev.gatehouse.review.diff.Diff;
import dev.gatehouse.review.diff.DiffText;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "diff",
    description = "Show who gains and who loses access. The exit code is 1 if anyone may.")
public final class DiffCommand implements Callable<Integer> {
  @Mixin private final NoStoreOption people = new NoStoreOption();
  @Mixin private final JsonOutput output = new JsonOutput();

  @Parameters(index = "0", paramLabel = "OLD", description = "The file as it is.")
  private Path old = Path.of("");

  @Parameters(index = "1", paramLabel = "NEW", description = "The file as it would be.")
  private Path next = Path.of("");

  @Option(names = "--markdown", description = "Print Markdown, for a pull request.")
  private boolean markdown;

  @Override
  public Integer call() throws InvalidConfigurationException {
    Settings before = SettingsLoader.loadRules(old, System.getenv());
    Settings after = SettingsLoader.loadRules(next, System.getenv());
    // One of the two is often a copy in another directory, so one store counts for both.
    Settings withStore = after;
    List<User> stored = people.stored(after);
    if (stored.isEmpty()
        && (!before.dataDir().equals(after.dataDir())
            || !Objects.equals(before.database(), after.database()))) {
      stored = people.stored(before);
      withStore = ReadOnlyStore.hasStore(after) && stored.isEmpty() ? after : before;
    }
    Diff diff =
        Diff.between(
            people.policy(before, stored, withStore), people.policy(after, stored, withStore));
    output.print(diff, () -> markdown ? DiffText.markdown(diff) : DiffText.plain(diff));
    return diff.changed() ? ExitCodes.NEGATIVE : ExitCodes.FINE;
  }
}
