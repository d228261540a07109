package dev.gatehouse.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.function.Supplier;
import picocli.CommandLine.Option;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.json.JsonMapper;

/**
 * The {@code --json} option. Names in the output are those of the records' components, in snake
 * case.
 */
public final class JsonOutput {
  @Option(names = "--json", description = "Print JSON.")
  private boolean wanted;

  public boolean isWanted() {
    return wanted;
  }

  /** Prints {@code value} as JSON if that is wanted, and otherwise the text. */
  public void print(Object value, Supplier<String> text) {
    if (!wanted) {
      print(text.get() + "\n");
      return;
    }
    print(
        JsonMapper.builder()
                .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
                .enable(SerializationFeature.INDENT_OUTPUT)
                .build()
                .writeValueAsString(value)
            + "\n");
  }

  /** In UTF-8, whatever the locale. */
  public static void print(String text) {
    System.out.writeBytes(text.getBytes(UTF_8));
    System.out.flush();
  }
}
