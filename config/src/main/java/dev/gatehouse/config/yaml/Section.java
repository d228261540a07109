package dev.gatehouse.config.yaml;

import dev.gatehouse.config.problems.ErrorPhrases;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A mapping with fixed keys. The keys that a reader asks for are the known ones. */
public final class Section {
  private final Document document;
  private final Node.Position position;
  private final Node.@Nullable Mapping mapping;
  private final Set<String> known = new LinkedHashSet<>();
  private final Map<String, String> missing = new LinkedHashMap<>();
  private String label;

  Section(Document document, String label, Node.Position position, Node.@Nullable Mapping mapping) {
    this.document = document;
    this.label = label;
    this.position = position;
    this.mapping = mapping;
    document.opened(this);
  }

  /** False if the section was left out, or is not a mapping, which is reported already. */
  public boolean isPresent() {
    return mapping != null;
  }

  /** What messages call this section. */
  public String label() {
    return label;
  }

  /** Reads the required key that names this section, and uses the name in later messages. */
  public Optional<String> name(String key, String example) {
    Optional<String> name = require(key, example).name();
    name.ifPresent(text -> label = label + " " + ErrorPhrases.quote(text));
    return name;
  }

  public Value get(String key) {
    known.add(key);
    Node.Entry entry = mapping == null ? null : mapping.entries().get(key);
    return new Value(
        document,
        ErrorPhrases.quote(key),
        entry == null ? position : entry.keyPosition(),
        entry == null ? null : entry.value());
  }

  public Value require(String key, String example) {
    Value value = get(key);
    if (!value.isPresent() && mapping != null) {
      missing.put(key, example);
    }
    return value;
  }

  public void error(String message) {
    if (mapping != null) {
      document.problems.error(position, message);
    }
  }

  public void warning(String message) {
    document.problems.warning(position, message);
  }

  void reportKeys() {
    if (mapping == null || document.problems.isFull()) {
      return;
    }
    mapping
        .entries()
        .forEach(
            (key, entry) -> {
              // Top-level keys that start with x- are the customary place for anchors.
              if (!known.contains(key)
                  && !(key.startsWith("x-") && document.isRoot(mapping))
                  && !document.problems.isFull()) {
                // A misspelt key is one mistake, not also a missing one.
                ErrorPhrases.closest(key, known).ifPresent(missing::remove);
                document.problems.error(
                    entry.keyPosition(),
                    "unknown key "
                        + ErrorPhrases.quote(key)
                        + " in "
                        + label
                        + "; "
                        + ErrorPhrases.suggest(key, known));
              }
            });
    missing.forEach(
        (key, example) ->
            error(
                label
                    + " has no "
                    + ErrorPhrases.quote(key)
                    + "; add a line like "
                    + key
                    + ": "
                    + example));
  }
}
