package dev.gatehouse.cli.setup;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.Resources;
import dev.gatehouse.cli.terminal.ExitCodes;
import dev.gatehouse.cli.terminal.JsonOutput;
import dev.gatehouse.config.Settings;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

@Command(name = "schema", description = "Print the configuration's JSON Schema, for an editor.")
public final class SchemaCommand implements Callable<Integer> {
  @Override
  public Integer call() throws IOException {
    JsonOutput.print(
        Resources.toString(Resources.getResource(Settings.class, "gatehouse.schema.json"), UTF_8));
    return ExitCodes.FINE;
  }
}
