package dev.gatehouse.idp.session;

import dev.gatehouse.config.users.User;
import dev.gatehouse.idp.core.SignInProof;
import org.springframework.security.core.AuthenticatedPrincipal;

/**
 * A person's sign-in at the provider.
 *
 * @param id the {@code sid} claim; it is no secret
 */
public record ProviderSession(String id, User user, SignInProof proof)
    implements AuthenticatedPrincipal {

  public String subject() {
    return proof.subject();
  }

  /** What to show them. */
  public String login() {
    return user.login();
  }

  @Override
  public String getName() {
    return subject();
  }
}
