package dev.gatehouse.idp.token;

import dev.gatehouse.config.idp.Client;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.idp.core.SignInProof;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a person has let one client do.
 *
 * @param evidence how they signed in; the name is stored
 * @param sessionId the provider's session that it came from, if any
 */
public record Authorization(
    String id,
    String clientId,
    SignInProof evidence,
    @Nullable String sessionId,
    Set<String> scopes) {

  public static Authorization of(
      Client client, SignInProof evidence, @Nullable String sessionId, Set<String> scopes) {
    return new Authorization(Secrets.token(), client.id(), evidence, sessionId, scopes);
  }

  public Authorization narrowedTo(Set<String> fewer) {
    return new Authorization(id, clientId, evidence, sessionId, fewer);
  }
}
