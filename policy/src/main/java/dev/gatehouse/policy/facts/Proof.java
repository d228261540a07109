package dev.gatehouse.policy.facts;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a request's credentials show, beside who sent it.
 *
 * @param client the OAuth client that an access token was issued to; null for a browser's session
 * @param scopes those of the access token; a browser's session has none
 */
public record Proof(boolean secondFactor, @Nullable String client, Set<String> scopes) {
  public static final Proof NONE = new Proof(false, null, Set.of());
  public static final Proof SECOND_FACTOR = new Proof(true, null, Set.of());
}
