package dev.gatehouse.config.yaml;

import java.util.HashMap;
import java.util.Map;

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
}
