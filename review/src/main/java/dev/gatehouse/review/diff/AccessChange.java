package dev.gatehouse.review.diff;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One kind of change for some people in some places. Its components' names are those of the JSON
 * form.
 *
 * @param matching patterns that must be found in a path for this to apply, where that cannot be
 *     told
 * @param notMatching patterns that must not be
 * @param methods a star stands for each that no rule of the application names
 * @param from none, with_mfa or full; and so is {@code to}
 * @param dependsOn what else decides whether it happens
 * @param limitedBy patterns that keep a gain from some of these people, in paths where they are
 *     found
 * @param others roles, groups and the like, each standing for anyone who has no more than that
 */
public record AccessChange(
    String application,
    List<Place> places,
    List<String> matching,
    List<String> notMatching,
    List<String> methods,
    String methodsText,
    boolean gain,
    String from,
    String to,
    boolean certain,
    List<String> dependsOn,
    List<String> limitedBy,
    boolean anonymous,
    List<String> others,
    List<String> people) {

  /**
   * The paths at which {@code before} won and {@code after} wins. Either is null where no exact or
   * prefix matches.
   *
   * @param except paths inside these that have rules of their own
   */
  public record Place(
      String path,
      List<String> except,
      String example,
      @Nullable String before,
      @Nullable String after) {}
}
