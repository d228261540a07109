package dev.gatehouse.policy.match;

import static java.util.Objects.requireNonNullElse;

import dev.gatehouse.policy.path.LetterCase;
import dev.gatehouse.policy.path.PathReading;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Picks the patterns that can match a path: those whose {@link RequiredText} is in it. The texts
 * form a tree, which is walked from each place in the path, so their number hardly matters.
 */
public final class PatternIndex<T> {
  private static final class Node {
    final Map<Character, Node> next = new HashMap<>(2);
    @Nullable BitSet patterns;
  }

  private final List<T> values;
  private final boolean caseSensitive;
  private final Node root = new Node();

  /** The patterns must have been compiled with the same {@code caseSensitive}. */
  public PatternIndex(List<T> values, Function<T, PathPattern> patternOf, boolean caseSensitive) {
    this.values = values;
    this.caseSensitive = caseSensitive;
    for (int number = 0; number < values.size(); number++) {
      for (String text : patternOf.apply(values.get(number)).required()) {
        Node node = root;
        for (int i = 0; i < text.length(); i++) {
          node = node.next.computeIfAbsent(text.charAt(i), unused -> new Node());
        }
        node.patterns = requireNonNullElse(node.patterns, new BitSet());
        node.patterns.set(number);
      }
    }
  }

  /** In the order in which they were given. None of the others matches. */
  public List<T> candidates(PathReading path) {
    if (values.isEmpty()) {
      return values;
    }
    BitSet found = new BitSet(values.size());
    search(path.text(), found);
    if (!path.withParameters().equals(path.text())) {
      search(path.withParameters(), found);
    }
    List<T> candidates = new ArrayList<>(found.cardinality());
    for (int number = found.nextSetBit(0); number >= 0; number = found.nextSetBit(number + 1)) {
      candidates.add(values.get(number));
    }
    return candidates;
  }

  private void search(String path, BitSet found) {
    // Patterns are also tried with a trailing slash.
    String text = (caseSensitive ? path : LetterCase.fold(path)) + "/";
    for (int start = 0; start < text.length(); start++) {
      Node node = root;
      for (int at = start; node != null; at++) {
        if (node.patterns != null) {
          found.or(node.patterns);
        }
        node = at < text.length() ? node.next.get(text.charAt(at)) : null;
      }
    }
  }
}
