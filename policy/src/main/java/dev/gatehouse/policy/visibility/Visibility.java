package dev.gatehouse.policy.visibility;

import dev.gatehouse.policy.facts.DirectoryView;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Truth;
import dev.gatehouse.policy.role.HeldRoles;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All visibility filters. */
public record Visibility(List<VisibilityFilter> filters) {
  /** The type of the people list's records. */
  public static final String PERSON = "person";

  /** What one person sees of a type. If it has filters and none is theirs, that is nothing. */
  public View viewOf(
      String type, @Nullable Person person, HeldRoles roles, DirectoryView directory) {
    List<VisibilityFilter> ofType =
        filters.stream().filter(filter -> filter.type().equals(type)).toList();
    Comparator<VisibilityFilter> rank =
        Comparator.comparing((VisibilityFilter filter) -> !filter.isDirect(person))
            .thenComparingInt(VisibilityFilter::priority);
    VisibilityFilter best =
        ofType.stream()
            .filter(filter -> filter.fits(person, roles) == Truth.TRUE)
            .min(rank)
            .orElse(null);
    // One whose role is uncertain cannot replace a filter, but still narrows the view.
    List<VisibilityFilter> applied =
        ofType.stream()
            .filter(
                filter ->
                    best != null
                        && filter.fits(person, roles) != Truth.FALSE
                        && rank.compare(filter, best) <= 0)
            .toList();
    return new View(best == null && !ofType.isEmpty(), applied, person, roles, directory);
  }
}
