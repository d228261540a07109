package dev.gatehouse.config.provider;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Oidc;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An entry of {@code idp.upstreams}: a "Sign in with" button.
 *
 * @param provision whether an unknown account creates a person
 * @param linkByEmail whether a verified address ties an unknown account to the person who has it
 * @param loginClaim names a new person; null for their verified address
 * @param groupsClaim null if the provider has no say in groups
 * @param groups given to each person whom it creates
 */
public record OutsideProvider(
    String name,
    String label,
    Oidc oidc,
    boolean provision,
    boolean linkByEmail,
    @Nullable String loginClaim,
    @Nullable String groupsClaim,
    Set<String> groups) {

  public String issuer() {
    return requireNonNull(oidc.issuer());
  }
}
