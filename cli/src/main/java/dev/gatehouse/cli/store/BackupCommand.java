package dev.gatehouse.cli.store;

import dev.gatehouse.cli.terminal.ExitCodes;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.directory.store.Backup;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "backup", description = "Copy the embedded store, also while the server runs.")
public final class BackupCommand implements Callable<Integer> {
  @Parameters(paramLabel = "FILE", description = "Where the copy goes. It must not exist.")
  private Path target = Path.of("");

  @Mixin private final StoreAccess store = new StoreAccess();

  @Override
  public Integer call() throws InvalidConfigurationException {
    Path key = Backup.write(store.settings(), target);
    System.out.println(
        "Wrote "
            + target
            + ". It opens only with the key "
            + key
            + "; keep a copy of that too, apart from it.");
    return ExitCodes.FINE;
  }
}
