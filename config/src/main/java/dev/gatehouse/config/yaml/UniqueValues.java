package dev.gatehouse.config.yaml;

import dev.gatehouse.config.problems.ErrorPhrases;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Reports the second of two things that must differ, with the line of the first. */
public final class UniqueValues {
  private final Map<Object, Integer> lines = new HashMap<>();

  /** Returns whether {@code key} is new. */
  public boolean add(Object key, Value place, String what, String cure) {
    Integer earlier = lines.putIfAbsent(key, place.line());
    if (earlier != null) {
      place.error(what + " is already used on line " + earlier + "; " + cure);
    }
    return earlier == null;
  }

  /** Reads a section's required {@code name}, which no other of its kind may have. */
  public Optional<String> name(Section section, String example) {
    Optional<String> name = section.name("name", example);
    name.ifPresent(
        text ->
            add(
                text,
                section.get("name"),
                "the name " + ErrorPhrases.quote(text),
                "rename one of them"));
    return name;
  }
}
