package dev.gatehouse.cli.review;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.cli.options.ConfigurationOption;
import dev.gatehouse.cli.terminal.ExitCodes;
import dev.gatehouse.cli.terminal.JsonOutput;
import dev.gatehouse.config.problems.FileErrors;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.config.problems.Problem;
import dev.gatehouse.config.problems.StartupException;
import dev.gatehouse.review.Policy;
import dev.gatehouse.review.suite.JUnitXml;
import dev.gatehouse.review.suite.Report;
import dev.gatehouse.review.suite.Suite;
import dev.gatehouse.review.suite.SuiteReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "test",
    description = "Run policy tests. Whoever a case does not allow must be refused.")
public final class TestCommand implements Callable<Integer> {
  @Mixin private final ConfigurationOption configuration = new ConfigurationOption();
  @Mixin private final JsonOutput output = new JsonOutput();

  @Parameters(arity = "1..*", paramLabel = "TESTS", description = "YAML files of cases.")
  private List<Path> files = new ArrayList<>();

  @Option(names = "--junit", paramLabel = "FILE", description = "Also write JUnit XML there.")
  private @Nullable Path junit;

  @Override
  public Integer call() throws InvalidConfigurationException {
    // Without the store, the result is the same wherever the tests run.
    Policy policy = Policy.of(configuration.rules(), List.of());
    List<Suite> suites = new ArrayList<>();
    List<Problem> problems = new ArrayList<>();
    for (Path file : files) {
      try {
        suites.add(SuiteReader.read(file, policy, System.getenv(), Instant.now()));
      } catch (InvalidConfigurationException e) {
        problems.addAll(e.problems());
      }
    }
    if (!problems.isEmpty()) {
      throw new InvalidConfigurationException(problems);
    }
    Report report = Report.of(policy, suites);
    output.print(report, report::text);
    if (junit != null) {
      try {
        Files.createDirectories(requireNonNull(junit.toAbsolutePath().getParent()));
        Files.writeString(junit, JUnitXml.of(report));
      } catch (IOException e) {
        throw new StartupException("cannot write " + junit + ": " + FileErrors.describe(e), e);
      }
    }
    return report.failed() == 0 ? ExitCodes.FINE : ExitCodes.NEGATIVE;
  }
}
