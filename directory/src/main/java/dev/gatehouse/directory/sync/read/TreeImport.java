package dev.gatehouse.directory.sync.read;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.directory.people.Tree;
import dev.gatehouse.directory.source.Row;
import dev.gatehouse.directory.source.SourceFailure;
import dev.gatehouse.directory.sync.model.CellValues;
import dev.gatehouse.directory.sync.report.RunLog;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.condition.LooseComparison;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Reads a source's groups, locations or business roles. A node whose row is bad stays as it was.
 */
final class TreeImport {
  private static final int MOST_NODES = 200_000;

  private final Tree old;
  private final RunLog log;
  private final Map<String, Row> rows = new LinkedHashMap<>();
  private final Map<String, Tree.Node> nodes = new TreeMap<>();
  private final Set<String> spoilt = new HashSet<>();
  private final Set<String> deleted = new HashSet<>();

  TreeImport(Tree old, RunLog log) {
    this.old = old;
    this.log = log;
  }

  void add(Row row) {
    String key = row.fields().containsKey(Fields.KEY) ? row.get(Fields.KEY) : row.get(Fields.NAME);
    try {
      key = CellValues.key(key);
      if (row.defect().isEmpty() && CellValues.flag(Fields.DELETED, row.get(Fields.DELETED))) {
        deleted.addAll(List.of(key, row.get(Fields.NAME)));
        return;
      }
      Tree.Node node =
          new Tree.Node(CellValues.id(row.get(Fields.NAME)), CellValues.id(row.get(Fields.PARENT)));
      if (!row.defect().isEmpty() || key.isEmpty() || node.name().isEmpty()) {
        throw new InvalidRuleException(
            row.defect().isEmpty() ? "its key or its name is empty" : row.defect());
      }
      Row first = rows.putIfAbsent(key, row);
      if (first == null) {
        nodes.put(key, node);
      } else if (node.equals(nodes.get(key))) {
        log.bad(row, key, "it repeats line " + first.line());
      } else {
        throw new InvalidRuleException(
            "line " + first.line() + " has this key too, with other values; neither counts");
      }
    } catch (InvalidRuleException e) {
      log.bad(row, key, String.valueOf(e.getMessage()));
      spoilt.add(key);
    }
    if (rows.size() + spoilt.size() + deleted.size() > MOST_NODES) {
      throw new SourceFailure(row.table() + " has more than " + MOST_NODES + " rows");
    }
  }

  /** Whether a key or name is of a soft-deleted node, to which rows may still refer. */
  boolean isDeleted(String reference) {
    return deleted.contains(reference) || deleted.contains(LooseComparison.withoutZeros(reference));
  }

  boolean hasLostParents() {
    return rows.values().stream().limit(1).anyMatch(row -> !row.fields().containsKey(Fields.PARENT))
        && old.nodes().values().stream().anyMatch(node -> !node.parent().isEmpty());
  }

  Tree finish() {
    spoilt.forEach(nodes::remove);
    Map<String, Tree.Node> loose =
        new HashMap<>(Maps.transformValues(nodes, node -> new Tree.Node(node.name(), "")));
    spoilt.stream()
        .filter(old.nodes()::containsKey)
        .forEach(key -> loose.put(key, requireNonNull(old.nodes().get(key))));
    Tree names = Tree.of(loose);
    Map<String, Tree.Node> linked = new TreeMap<>();
    nodes.forEach(
        (key, node) -> {
          Row row = requireNonNull(rows.get(key));
          String parent = node.parent().isEmpty() ? "" : names.keyOf(node.parent());
          if (parent == null) {
            reject(
                key,
                "its parent "
                    + ErrorPhrases.quote(node.parent())
                    + " is not in "
                    + row.table()
                    + ", or is there twice");
          } else {
            // Some systems mark a root by making it its own parent.
            linked.put(key, new Tree.Node(node.name(), parent.equals(key) ? "" : parent));
          }
        });
    List<String> circular =
        linked.keySet().stream().filter(key -> !endsAtRoot(key, linked)).toList();
    circular.forEach(
        key ->
            reject(
                key, "its parents go round in a circle, or more than " + Tree.DEEPEST + " deep"));
    circular.forEach(linked::remove);
    for (String key : spoilt) {
      for (Tree.Node was = old.nodes().get(key);
          was != null && linked.putIfAbsent(key, was) == null;
          was = old.nodes().get(key)) {
        key = was.parent();
      }
    }
    // A namesake must not change what a rule means.
    linked.replaceAll(
        (key, node) ->
            new Tree.Node(
                node.name(),
                node.parent(),
                names.sharesName(node)
                    && !old.isFlat()
                    && old.name(key).equalsIgnoreCase(node.name())));
    Tree tree = Tree.of(linked);
    rows.forEach(
        (key, row) -> {
          Tree.Node node = linked.get(key);
          if (node != null && tree.sharesName(node) && !node.keepsName()) {
            log.note(
                row.table(),
                row.line(),
                key,
                "another has this name too, so rules must call it "
                    + ErrorPhrases.quote(tree.name(key)));
          }
        });
    return tree;
  }

  private void reject(String key, String cause) {
    log.bad(requireNonNull(rows.get(key)), key, cause);
    spoilt.add(key);
  }

  private static boolean endsAtRoot(String start, Map<String, Tree.Node> linked) {
    Tree.Node node = linked.get(start);
    for (int depth = 0; node != null && depth < Tree.DEEPEST; depth++) {
      node = linked.get(node.parent());
    }
    return node == null;
  }
}
