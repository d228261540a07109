package dev.gatehouse.cli;

import dev.gatehouse.cli.terminal.ExitCodes;
import dev.gatehouse.cli.terminal.JsonOutput;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

@Command(
    name = "completion",
    description = "Print completion for bash and zsh. Use it with: source <(gatehouse completion)")
final class CompletionCommand implements Callable<Integer> {
  @Override
  public Integer call() {
    JsonOutput.print(picocli.AutoComplete.bash("gatehouse", Main.commandLine()));
    return ExitCodes.FINE;
  }
}
