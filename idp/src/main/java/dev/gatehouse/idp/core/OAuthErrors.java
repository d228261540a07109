package dev.gatehouse.idp.core;

import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.core.OAuth2Error;
import org.springframework.security.oauth2.core.OAuth2ErrorCodes;

/** Refusals that a client gets as an OAuth error. */
public final class OAuthErrors {
  private OAuthErrors() {}

  public static OAuth2AuthenticationException of(String code, String description) {
    return new OAuth2AuthenticationException(new OAuth2Error(code, description, null));
  }

  public static OAuth2AuthenticationException invalidGrant(String description) {
    return of(OAuth2ErrorCodes.INVALID_GRANT, description);
  }

  public static OAuth2AuthenticationException invalidRequest(String description) {
    return of(OAuth2ErrorCodes.INVALID_REQUEST, description);
  }
}
