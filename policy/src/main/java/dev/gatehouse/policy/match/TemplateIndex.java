package dev.gatehouse.policy.match;

import static java.util.Objects.requireNonNullElseGet;

import com.google.common.base.Preconditions;
import dev.gatehouse.policy.path.LetterCase;
import dev.gatehouse.policy.path.PathReading;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Finds every template that matches a path, the most specific first.
 *
 * <p>Templates form a tree with one level for each segment. Walking it depth first, literals before
 * stems before parameters and children before their parent, yields the order of precedence itself,
 * so the order in which templates were added cannot matter.
 */
public final class TemplateIndex<T> {
  private final Node<T> root = new Node<>();
  private final boolean caseSensitive;

  private static final class Stems<T> {
    final Map<String, Node<T>> byText = new HashMap<>();

    /** The longest first. */
    final SortedSet<Integer> lengths = new TreeSet<>(Comparator.reverseOrder());
  }

  private static final class Node<T> {
    // Most nodes are leaves, and so have none of these.
    @Nullable Map<String, Node<T>> literals;
    @Nullable Stems<T> stems;
    @Nullable Node<T> parameter;
    @Nullable T exact;
    @Nullable T prefix;

    Node<T> child(PathTemplate.Step step) {
      return switch (step.kind()) {
        case LITERAL -> {
          literals = requireNonNullElseGet(literals, HashMap::new);
          yield literals.computeIfAbsent(step.text(), unused -> new Node<>());
        }
        case STEM -> {
          stems = requireNonNullElseGet(stems, Stems::new);
          stems.lengths.add(step.text().length());
          yield stems.byText.computeIfAbsent(step.text(), unused -> new Node<>());
        }
        case PARAMETER -> {
          if (parameter == null) {
            parameter = new Node<>();
          }
          yield parameter;
        }
      };
    }
  }

  /** Indexes templates, of which no two may have the same {@link PathTemplate#shape()}. */
  public TemplateIndex(Map<PathTemplate, T> values, boolean caseSensitive) {
    this.caseSensitive = caseSensitive;
    values.forEach(this::add);
  }

  private void add(PathTemplate template, T value) {
    Node<T> node = root;
    for (PathTemplate.Step step : template.steps()) {
      node = node.child(step);
    }
    Preconditions.checkArgument(
        (template.isExact() ? node.exact : node.prefix) == null, "ambiguous templates");
    if (template.isExact()) {
      node.exact = value;
    } else {
      node.prefix = value;
    }
  }

  public List<T> find(PathReading path) {
    List<T> found = new ArrayList<>(4);
    collect(root, path.segments(), 0, found);
    return found;
  }

  private void collect(@Nullable Node<T> node, List<String> segments, int depth, List<T> found) {
    if (node == null) {
      return;
    }
    if (depth < segments.size()) {
      String segment = caseSensitive ? segments.get(depth) : LetterCase.fold(segments.get(depth));
      if (node.literals != null) {
        collect(node.literals.get(segment), segments, depth + 1, found);
      }
      if (node.stems != null) {
        for (int length : node.stems.lengths.tailSet(segment.length())) {
          collect(node.stems.byText.get(segment.substring(0, length)), segments, depth + 1, found);
        }
      }
      collect(node.parameter, segments, depth + 1, found);
    } else if (node.exact != null) {
      found.add(node.exact);
    }
    if (node.prefix != null) {
      found.add(node.prefix);
    }
  }
}
