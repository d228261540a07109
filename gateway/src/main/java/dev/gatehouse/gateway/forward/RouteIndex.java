package dev.gatehouse.gateway.forward;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.gatehouse.policy.path.LetterCase;
import dev.gatehouse.policy.path.Reading;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the route with the longest path, by walking a tree of segments. */
final class RouteIndex {
  private static final class Node {
    final Map<String, Node> children = new HashMap<>();
    @Nullable CompiledRoute destination;
  }

  private final Node root = new Node();
  private final boolean caseSensitive;

  /** One of the destinations must be for the root. */
  RouteIndex(List<CompiledRoute> destinations, boolean caseSensitive) {
    this.caseSensitive = caseSensitive;
    for (CompiledRoute destination : destinations) {
      Node node = root;
      for (String segment : destination.route().segments()) {
        node = node.children.computeIfAbsent(segment, unused -> new Node());
      }
      node.destination = destination;
    }
  }

  CompiledRoute find(Reading path) {
    CompiledRoute longest = requireNonNull(root.destination);
    Node node = root;
    for (String segment : path.segments()) {
      node = node.children.get(caseSensitive ? segment : LetterCase.fold(segment));
      if (node == null) {
        break;
      }
      longest = requireNonNullElse(node.destination, longest);
    }
    return longest;
  }
}
