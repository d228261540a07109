package dev.gatehouse.gateway.authenticate.oidc;

import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the provider has said about one sign-in.
 *
 * @param providerSession the {@code sid} claim, if there was one
 * @param claims of the ID token and userinfo
 * @param fromUserinfo the names of the claims that userinfo has last given
 * @param renewal null if the provider gave no refresh token
 */
public record ProviderIdentity(
    String subject,
    @Nullable String providerSession,
    String idToken,
    Claims claims,
    Set<String> fromUserinfo,
    ClaimHistory history,
    Assurance assurance,
    @Nullable Renewal renewal) {

  /** A refresh token, when to use it, and when the access token that came with it expires. */
  public record Renewal(String token, Instant due, Instant expires) {
    @Override
    public String toString() {
      return "due " + due;
    }
  }

  public ProviderIdentity withRenewal(Renewal next) {
    return new ProviderIdentity(
        subject, providerSession, idToken, claims, fromUserinfo, history, assurance, next);
  }

  @Override
  public String toString() {
    return subject;
  }
}
