package dev.gatehouse.config.yaml;

import com.google.common.collect.ImmutableSet;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/**
 * Builds the tree from the parser's events. Doing so here keeps scalars as typed, reports every
 * duplicate key, and stops as soon as a file nests too deeply or its aliases would expand too far.
 */
final class TreeBuilder {
  private static final int MAX_DEPTH = 32;
  private static final long MAX_VALUES = 4_000_000;
  private static final long MAX_CHARACTERS = 64L * 1024 * 1024;
  private static final ImmutableSet<String> NOTHING =
      ImmutableSet.of("", "~", "null", "Null", "NULL");

  /** An anchored value, and how much each use of it adds to the file. */
  private record Anchored(Node node, long values, long characters) {}

  private final ProblemCollector problems;
  private final Iterator<Event> events;
  private Event upcoming;
  private final Map<String, Anchored> anchors = new HashMap<>();
  private long values;
  private long characters;

  private TreeBuilder(String text, ProblemCollector problems) {
    this.problems = problems;
    // One buffer for the whole text: the parser copies it on each refill, which is quadratic in a
    // long line.
    LoadSettings settings =
        LoadSettings.builder()
            .setCodePointLimit(Integer.MAX_VALUE)
            .setBufferSize(text.length() + 1)
            .build();
    this.events = new Parse(settings).parseString(text).iterator();
    this.upcoming = events.next();
  }

  private Event take() {
    Event event = upcoming;
    upcoming = events.hasNext() ? events.next() : event;
    return event;
  }

  static Node build(String text, ProblemCollector problems) throws InvalidConfigurationException {
    try {
      return new TreeBuilder(text, problems).document();
    } catch (MarkedYamlEngineException e) {
      throw problems.fatal(position(e.getProblemMark()), SyntaxErrors.explain(e, text));
    } catch (ReaderException e) {
      Node.Position at =
          TextFile.endOf(text.substring(0, Math.max(0, text.indexOf(e.getCodePoint()))));
      throw problems.fatal(
          at, "the character U+%04X cannot stand in YAML; remove it".formatted(e.getCodePoint()));
    } catch (YamlEngineException e) {
      throw problems.fatal(new Node.Position(1, 1), "this is not YAML 1.2; remove any %YAML line");
    }
  }

  private Node document() throws InvalidConfigurationException {
    take();
    if (take().getEventId() == Event.ID.StreamEnd) {
      throw problems.fatal(new Node.Position(1, 1), "the file is empty, or has only comments");
    }
    Node root = node(0);
    take();
    if (upcoming.getEventId() != Event.ID.StreamEnd) {
      throw problems.fatal(
          position(upcoming.getStartMark()),
          "a second YAML document starts here; keep everything in one");
    }
    return root;
  }

  private Node node(int depth) throws InvalidConfigurationException {
    Event event = take();
    Node.Position at = position(event.getStartMark());
    if (depth > MAX_DEPTH) {
      throw problems.fatal(
          at, "values nest more than " + MAX_DEPTH + " levels deep; no setting needs that");
    }
    if (event instanceof AliasEvent alias) {
      Anchored anchored = anchors.get(alias.getAlias().getValue());
      if (anchored == null) {
        throw problems.fatal(
            at,
            "this * alias names no finished anchor above it; if the * is text, put the value in quotes");
      }
      grow(at, anchored.values(), anchored.characters());
      return anchored.node();
    }
    long valuesBefore = values;
    long charactersBefore = characters;
    Node node = content(event, at, depth);
    ((NodeEvent) event)
        .getAnchor()
        .ifPresent(
            anchor ->
                anchors.put(
                    anchor.getValue(),
                    new Anchored(node, values - valuesBefore, characters - charactersBefore)));
    return node;
  }

  private Node content(Event event, Node.Position at, int depth)
      throws InvalidConfigurationException {
    Optional<String> tag =
        event instanceof ScalarEvent scalar
            ? scalar.getTag()
            : ((CollectionStartEvent) event).getTag();
    if (tag.isPresent() && !tag.get().matches("tag:yaml\\.org,2002:(str|int|bool|map|seq)")) {
      problems.error(
          at,
          "a value that starts with ! is a YAML tag, and its meaning would be lost; put the whole value in quotes");
    }
    if (event instanceof ScalarEvent scalar) {
      grow(at, 1, scalar.getValue().length());
      return new Node.Scalar(
          at,
          scalar.getValue(),
          scalar.isPlain() && tag.isEmpty() && NOTHING.contains(scalar.getValue()));
    }
    grow(at, 1, 0);
    if (event.getEventId() == Event.ID.MappingStart) {
      return mapping(at, depth);
    }
    List<Node> items = new ArrayList<>();
    while (!ends(Event.ID.SequenceEnd)) {
      items.add(node(depth + 1));
    }
    return new Node.Sequence(at, items);
  }

  private Node mapping(Node.Position at, int depth) throws InvalidConfigurationException {
    Map<String, Node.Entry> entries = new LinkedHashMap<>();
    while (!ends(Event.ID.MappingEnd)) {
      Node key = node(depth + 1);
      Node value = node(depth + 1);
      if (!(key instanceof Node.Scalar name)) {
        problems.error(
            key.position(), "a key must be text; if a value starts with { or [, put it in quotes");
        continue;
      }
      Node.Entry earlier = entries.putIfAbsent(name.text(), new Node.Entry(key.position(), value));
      if (earlier != null) {
        problems.error(
            key.position(),
            "duplicate key "
                + ErrorPhrases.quote(name.text())
                + ", first set on line "
                + earlier.keyPosition().line()
                + "; keep one of them");
      }
    }
    Node.Entry merge = entries.remove("<<");
    if (merge != null) {
      for (Node source :
          merge.value() instanceof Node.Sequence several
              ? several.items()
              : List.of(merge.value())) {
        if (source instanceof Node.Mapping merged) {
          merged.entries().forEach(entries::putIfAbsent);
        } else {
          problems.error(
              merge.keyPosition(),
              "<< merges keys from another mapping; give it an alias of one, like <<: *common");
        }
      }
    }
    return new Node.Mapping(at, entries);
  }

  private boolean ends(Event.ID end) {
    boolean ends = upcoming.getEventId() == end;
    if (ends) {
      take();
    }
    return ends;
  }

  private void grow(Node.Position at, long moreValues, long moreCharacters)
      throws InvalidConfigurationException {
    values += moreValues;
    characters += moreCharacters;
    if (values > MAX_VALUES || characters > MAX_CHARACTERS) {
      throw problems.fatal(
          at,
          "with its aliases expanded, the file is over 4 million values or 64 MiB; use fewer aliases");
    }
  }

  private static Node.Position position(Optional<Mark> mark) {
    return mark.map(m -> new Node.Position(m.getLine() + 1, m.getColumn() + 1))
        .orElse(new Node.Position(1, 1));
  }
}
