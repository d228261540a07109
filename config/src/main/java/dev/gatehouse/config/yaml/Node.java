package dev.gatehouse.config.yaml;

import java.util.List;
import java.util.Map;

/** A YAML value. Scalars stay the text that was typed; what reads them gives them a type. */
sealed interface Node {
  Position position();

  /** Counted from 1. */
  record Position(int line, int column) {}

  /** {@code missing} is for nothing at all, {@code ~} and {@code null}. */
  record Scalar(Position position, String text, boolean missing) implements Node {}

  record Sequence(Position position, List<Node> items) implements Node {}

  record Mapping(Position position, Map<String, Entry> entries) implements Node {}

  record Entry(Position keyPosition, Node value) {}
}
