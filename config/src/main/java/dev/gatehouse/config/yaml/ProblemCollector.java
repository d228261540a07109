package dev.gatehouse.config.yaml;

import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.config.problems.Problem;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Collects what is wrong in one file, so that all of it is reported at once. */
final class ProblemCollector {
  private static final int MAX_REPORTED = 200;
  private static final Comparator<Problem> BY_PLACE =
      Comparator.comparingInt(Problem::line).thenComparingInt(Problem::column);

  private final String file;
  private final Set<Problem> errors = new LinkedHashSet<>();
  private final Set<Problem> warnings = new LinkedHashSet<>();

  ProblemCollector(String file) {
    this.file = file;
  }

  void error(Node.Position at, String message) {
    add(errors, at, message);
  }

  void warning(Node.Position at, String message) {
    add(warnings, at, message);
  }

  private void add(Set<Problem> problems, Node.Position at, String message) {
    if (problems.size() <= MAX_REPORTED) {
      problems.add(
          new Problem(
              file,
              at.line(),
              at.column(),
              problems.size() < MAX_REPORTED
                  ? message
                  : "there is more, but " + MAX_REPORTED + " are listed already; fix these first"));
    }
  }

  /** Whether further errors would go unreported, so that wording them well is wasted. */
  boolean isFull() {
    return errors.size() > MAX_REPORTED;
  }

  /** Adds an error after which reading cannot go on. */
  InvalidConfigurationException fatal(Node.Position at, String message) {
    error(at, message);
    return failure();
  }

  /** Throws if there are errors, and otherwise gives the warnings. */
  List<Problem> finish() throws InvalidConfigurationException {
    if (!errors.isEmpty()) {
      throw failure();
    }
    return warnings.stream().sorted(BY_PLACE).toList();
  }

  private InvalidConfigurationException failure() {
    return new InvalidConfigurationException(errors.stream().sorted(BY_PLACE).toList());
  }
}
