package dev.gatehouse.config.applications;

import com.google.common.collect.ImmutableSet;
import dev.gatehouse.config.signin.ClaimNames;
import java.time.Duration;
import java.util.Set;

/**
 * Which access tokens an application accepts.
 *
 * @param cache how long an introspection result is kept
 */
public record Bearer(String audience, Set<String> algorithms, ClaimNames claims, Duration cache) {
  /**
   * Only signatures by a published key: with a shared secret, whoever can verify can also forge.
   */
  public static final ImmutableSet<String> ALGORITHMS =
      ImmutableSet.of(
          "RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512");
}
