package dev.gatehouse.review.outcome;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import com.google.common.math.IntMath;
import dev.gatehouse.policy.match.PathPattern;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * The sets of names that can fare otherwise than their parts in a {@link PathClass}. Someone needs
 * at most one name for each subcomponent that must allow, and one for a deny.
 *
 * @param sets the smaller first
 * @param complete false if some were left out, as there are too many
 */
public record NameCombinations(List<Set<Subject.Name>> sets, boolean complete) {
  private static final int MOST = 2_000;

  public static NameCombinations of(PathClass pathClass) {
    Set<Subject.Name> names =
        pathClass
            .parts()
            .flatMap(part -> part.names().stream())
            .filter(name -> name.kind() != Subject.Kind.CLIENT && !pathClass.onlyGivesOneRole(name))
            .collect(ImmutableSet.toImmutableSet());
    long needed =
        pathClass.ruleSets().stream().mapToLong(NameCombinations::mustAllow).max().orElse(0)
            + (pathClass.parts().anyMatch(part -> !part.subcomponent().deny().isEmpty()) ? 1 : 0);
    List<Set<Subject.Name>> sets = new ArrayList<>();
    for (int size = 2; size <= Math.min(needed, names.size()); size++) {
      if (sets.size() + (long) IntMath.binomial(names.size(), size) > MOST) {
        return new NameCombinations(sets, false);
      }
      Sets.combinations(names, size).stream()
          .filter(
              some -> some.stream().filter(name -> name.kind() == Subject.Kind.USER).count() <= 1)
          .forEach(some -> sets.add(ImmutableSet.copyOf(some)));
    }
    return new NameCombinations(sets, true);
  }

  private static long mustAllow(PathClass.RuleSet ruleSet) {
    long patterns =
        ruleSet.parts().stream()
            .filter(part -> part.subcomponent().matcher() instanceof PathPattern)
            .count();
    // A real path can have several readings, each with its own winner.
    return ruleSet.patterns() == null
        ? ruleSet.parts().size()
        : Math.min(ruleSet.parts().size(), patterns + 1);
  }
}
