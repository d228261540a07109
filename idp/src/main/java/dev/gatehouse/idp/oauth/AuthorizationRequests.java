package dev.gatehouse.idp.oauth;

import com.google.common.base.Strings;
import com.google.common.collect.Maps;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.realm.Responses;
import dev.gatehouse.idp.session.ProviderSession;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.oauth2.core.OAuth2Error;
import org.springframework.security.oauth2.core.OAuth2ErrorCodes;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AuthorizationCodeRequestAuthenticationContext;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AuthorizationCodeRequestAuthenticationException;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AuthorizationCodeRequestAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AuthorizationCodeRequestAuthenticationValidator;

/** What happens around the library's check of an authorization request. */
final class AuthorizationRequests {
  private static final int MAX_PARAMETERS = 32;
  private static final int MAX_PARAMETER_CHARACTERS = 4_096;

  private final Realm realm;

  AuthorizationRequests(Realm realm) {
    this.realm = realm;
  }

  /** The library lets a loopback redirect URI name any port; ours must be exactly as registered. */
  static void validate(OAuth2AuthorizationCodeRequestAuthenticationContext context) {
    OAuth2AuthorizationCodeRequestAuthenticationToken request = context.getAuthentication();
    if (request.getRedirectUri() == null
        || !context.getRegisteredClient().getRedirectUris().contains(request.getRedirectUri())) {
      throw new OAuth2AuthorizationCodeRequestAuthenticationException(
          new OAuth2Error(
              OAuth2ErrorCodes.INVALID_REQUEST,
              "redirect_uri is not registered for this client",
              null),
          null);
    }
    // All of a request is kept until its code has been used.
    int size =
        Strings.nullToEmpty(request.getState()).length()
            + Arrays.deepToString(request.getAdditionalParameters().values().toArray()).length()
            + request.getAdditionalParameters().keySet().toString().length();
    if (size > MAX_PARAMETER_CHARACTERS
        || request.getAdditionalParameters().size() > MAX_PARAMETERS) {
      throw new OAuth2AuthorizationCodeRequestAuthenticationException(
          new OAuth2Error(
              OAuth2ErrorCodes.INVALID_REQUEST, "its parameters are too many or too long", null),
          null);
    }
    OAuth2AuthorizationCodeRequestAuthenticationValidator.DEFAULT_SCOPE_VALIDATOR.accept(context);
  }

  /**
   * Whether the request may go on without the sign-in page. With prompt=none it gets an error
   * instead.
   */
  static boolean needsNoPage(@Nullable Authentication who, HttpServletRequest request) {
    return (who != null && who.getPrincipal() instanceof ProviderSession)
        || "none".equals(request.getParameter("prompt"));
  }

  void askToSignIn(
      HttpServletRequest request, HttpServletResponse response, AuthenticationException unused) {
    // The request may have come as a form, so the query is rebuilt from its parameters.
    Map<String, String> parameters =
        Maps.transformValues(request.getParameterMap(), values -> values[0]);
    Responses.redirect(
        request,
        response,
        Responses.withParameters(realm.url(Endpoints.SIGN_IN, null), parameters));
  }

  /** Sends the error to the client if its address has been verified, and otherwise shows it. */
  static void refuse(
      HttpServletRequest request, HttpServletResponse response, AuthenticationException failure)
      throws IOException {
    var refusal = (OAuth2AuthorizationCodeRequestAuthenticationException) failure;
    OAuth2Error error = refusal.getError();
    OAuth2AuthorizationCodeRequestAuthenticationToken asked =
        refusal.getAuthorizationCodeRequestAuthentication();
    String redirectUri = asked == null ? null : asked.getRedirectUri();
    if (asked == null || redirectUri == null) {
      Responses.message(
          response,
          400,
          "This sign-in link is not valid",
          "Go back to the application and start again. For its administrator: "
              + error.getErrorCode()
              + ", "
              + error.getDescription()
              + ".");
      return;
    }
    Map<String, @Nullable String> answer = new LinkedHashMap<>();
    answer.put("error", error.getErrorCode());
    answer.put("error_description", error.getDescription());
    answer.put("state", asked.getState());
    Responses.redirect(request, response, Responses.withParameters(redirectUri, answer));
  }
}
