package dev.gatehouse.cli.setup;

import dev.gatehouse.cli.terminal.ExitCodes;
import dev.gatehouse.cli.terminal.JsonOutput;
import dev.gatehouse.config.ConfigurationSchema;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

@Command(name = "schema", description = "Print the configuration's JSON Schema, for an editor.")
public final class SchemaCommand implements Callable<Integer> {
  @Override
  public Integer call() {
    JsonOutput.print(ConfigurationSchema.text());
    return ExitCodes.FINE;
  }
}
