package dev.gatehouse.config.signin;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What counts as a second factor: any of these values in the {@code acr} or the {@code amr} claim.
 *
 * @param maxAge how long it counts after the person gave it, or null for the whole session
 */
public record SecondFactor(List<String> acrValues, Set<String> amr, @Nullable Duration maxAge) {
  /** The {@code acr} that the embedded provider gives. */
  public static final String EMBEDDED_ACR = "mfa";
}
