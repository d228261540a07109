package dev.gatehouse.gateway.session;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the provider said at sign-in.
 *
 * @param providerSession the {@code sid} claim, if there was one
 */
public record ProviderIdentity(
    String subject, @Nullable String providerSession, String idToken, Map<String, Object> claims) {
  @Override
  public String toString() {
    return subject;
  }
}
