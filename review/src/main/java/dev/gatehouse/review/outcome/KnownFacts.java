package dev.gatehouse.review.outcome;

import com.google.common.collect.ImmutableSet;
import dev.gatehouse.policy.condition.Condition;
import java.net.InetAddress;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What is known of the request. {@code variables} names those that a condition can read without
 * being open.
 */
public record KnownFacts(Set<String> variables, @Nullable InetAddress address, Instant time) {
  public static final KnownFacts NONE = new KnownFacts(Set.of(), null, Instant.EPOCH);
  private static final ImmutableSet<String> OF_KNOWN_PEOPLE =
      ImmutableSet.of(
          "user.id",
          "user.kind",
          "user.login",
          "user.email",
          "user.name",
          "user.groups",
          "user.roles",
          "user.attributes",
          "user.positions");

  /** Whether the condition can be evaluated, and so is not open. */
  public boolean settle(Condition condition, boolean personIsKnown) {
    return condition.reads().stream()
        .allMatch(
            name -> variables.contains(name) || (personIsKnown && OF_KNOWN_PEOPLE.contains(name)));
  }
}
