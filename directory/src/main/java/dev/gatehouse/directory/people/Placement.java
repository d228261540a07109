package dev.gatehouse.directory.people;

import dev.gatehouse.policy.facts.Position;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a person has from their accounts, beside attributes. It is stored as JSON.
 *
 * @param employed whether a source says if they are here or have gone
 * @param left whether the sources say that they have gone
 * @param leftAt since when, in milliseconds; null while they have not
 * @param flowed the attributes that a source has set. For one that flows both ways, the value that
 *     it gave; else empty.
 */
public record Placement(
    List<String> groups,
    List<Position> positions,
    boolean employed,
    boolean left,
    @Nullable Long leftAt,
    Map<String, String> flowed) {
  public static final Placement NONE =
      new Placement(List.of(), List.of(), false, false, null, Map.of());
}
