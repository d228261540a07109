package dev.gatehouse.config.directory;

import dev.gatehouse.policy.condition.Expression;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How one attribute moves between a source and its people.
 *
 * @param priority of several sources that have a value, the lowest wins
 * @param transform like {@code lookup}, it works on the way in or, if nothing flows in, on the way
 *     out
 * @param transformOut works on the way out of an attribute that flows both ways
 * @param handler a class name, or empty
 */
public record Flow(
    boolean in,
    boolean out,
    int priority,
    @Nullable Expression transform,
    @Nullable Expression transformOut,
    Map<String, String> lookup,
    String handler) {
  static final int USUAL_PRIORITY = 100;
  static final Flow IN = new Flow(true, false, USUAL_PRIORITY, null, null, Map.of(), "");
  static final Flow NONE = new Flow(false, false, USUAL_PRIORITY, null, null, Map.of(), "");
}
