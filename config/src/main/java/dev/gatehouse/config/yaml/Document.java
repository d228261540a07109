package dev.gatehouse.config.yaml;

import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.config.problems.Problem;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One YAML file being read. Readers take values from {@link #root()}, then call {@link #finish()}.
 */
public final class Document {
  final ProblemCollector problems;
  final References references;
  private final Node root;
  private final List<Section> sections = new ArrayList<>();

  /** Parses {@code text}; {@code name} is what messages call the file. */
  public Document(String name, String text, References references)
      throws InvalidConfigurationException {
    this.problems = new ProblemCollector(name);
    this.references = references;
    this.root = TreeBuilder.build(text, problems);
  }

  public Section root() {
    return new Value(this, "the file", root.position(), root).section("the file");
  }

  boolean isRoot(@Nullable Node node) {
    return node == root;
  }

  void opened(Section section) {
    sections.add(section);
  }

  /**
   * Reports the keys that no reader asked for, throws if anything is wrong, and gives the warnings.
   */
  public List<Problem> finish() throws InvalidConfigurationException {
    sections.forEach(Section::reportKeys);
    return problems.finish();
  }
}
