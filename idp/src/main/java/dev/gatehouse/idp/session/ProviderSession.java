package dev.gatehouse.idp.session;

import java.time.Instant;
import org.springframework.security.core.AuthenticatedPrincipal;

/**
 * A person's sign-in at the provider.
 *
 * @param id the {@code sid} claim; it is no secret
 */
public record ProviderSession(String id, String login, Instant started)
    implements AuthenticatedPrincipal {
  @Override
  public String getName() {
    return login;
  }
}
