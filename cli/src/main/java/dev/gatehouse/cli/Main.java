package dev.gatehouse.cli;

import dev.gatehouse.config.InvalidConfigurationException;
import dev.gatehouse.config.StartupException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** The entry point. */
@Command(
    name = "gatehouse",
    description = "An identity-aware reverse proxy.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    subcommands = {
      DemoCommand.class,
      ServeCommand.class,
      CheckCommand.class,
      HashPasswordCommand.class,
      UserCommand.class,
      ClientCommand.class,
      BackupCommand.class
    },
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {"0:fine", "1:a negative answer", "2:bad configuration or usage"})
public final class Main {
  static final int FINE = 0;
  static final int NEGATIVE = 1;
  static final int BAD_INPUT = 2;

  private Main() {}

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"gatehouse " + Main.class.getPackage().getImplementationVersion()};
    }
  }

  public static void main(String[] args) {
    System.exit(
        new CommandLine(new Main())
            .setExpandAtFiles(false)
            .setExecutionExceptionHandler(Main::report)
            .execute(args));
  }

  private static int report(Exception failure, CommandLine command, ParseResult unused)
      throws Exception {
    if (failure instanceof InvalidConfigurationException invalid) {
      invalid.problems().forEach(command.getErr()::println);
    } else if (failure instanceof StartupException) {
      command.getErr().println("gatehouse: " + failure.getMessage());
    } else {
      throw failure;
    }
    return BAD_INPUT;
  }
}
