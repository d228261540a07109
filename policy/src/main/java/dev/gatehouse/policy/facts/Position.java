package dev.gatehouse.policy.facts;

import dev.gatehouse.policy.path.LetterCase;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A business role at a location. Each list starts with the name itself, followed by those above it
 * in its tree. It is empty if that half is not known.
 */
public record Position(List<String> businessRole, List<String> location) {
  /** Whether it is at or below both, in any letter case. An empty name fits any. */
  public boolean isWithin(String role, String place) {
    return has(businessRole, role) && has(location, place);
  }

  private static boolean has(List<String> chain, String name) {
    return name.isEmpty()
        || chain.stream().map(LetterCase::fold).anyMatch(LetterCase.fold(name)::equals);
  }

  @Override
  public String toString() {
    return Stream.of(businessRole, location)
        .flatMap(chain -> chain.stream().limit(1))
        .collect(Collectors.joining(" at "));
  }
}
