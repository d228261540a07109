package dev.gatehouse.idp.oauth;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Strings;
import com.google.common.collect.Maps;
import dev.gatehouse.config.idp.Client;
import dev.gatehouse.idp.client.Clients;
import dev.gatehouse.idp.client.LibraryClients;
import dev.gatehouse.idp.core.OAuthErrors;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.grant.PasswordGrant;
import dev.gatehouse.idp.signin.AuthorizationResponses;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.springframework.security.authentication.AuthenticationProvider;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.oauth2.core.ClientAuthenticationMethod;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.core.OAuth2Error;
import org.springframework.security.oauth2.core.OAuth2ErrorCodes;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2ClientAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.web.authentication.ClientSecretPostAuthenticationConverter;
import org.springframework.security.web.authentication.AuthenticationConverter;

/**
 * Two cases that the library lacks: a public client outside the code grant, and a password grant
 * whose Authorization header is the person's.
 */
record ClientAuthentication(Clients clients)
    implements AuthenticationConverter, AuthenticationProvider {
  private static final ClientAuthenticationMethod ID_ONLY =
      new ClientAuthenticationMethod("id only");

  @Override
  public @Nullable Authentication convert(HttpServletRequest request) {
    if (request.getParameterMap().entrySet().stream()
        .anyMatch(
            field -> field.getValue().length > 1 && !field.getKey().matches("audience|resource"))) {
      throw OAuthErrors.invalidRequest("a parameter is given twice");
    }
    String id = request.getParameter("client_id");
    if (id == null
        || id.isBlank()
        || (request.getHeader("Authorization") != null
            && !PasswordGrant.hasPersonInHeader(request))) {
      return null;
    }
    if (!Strings.isNullOrEmpty(request.getParameter("client_secret"))) {
      return new ClientSecretPostAuthenticationConverter().convert(request);
    }
    if (!"authorization_code".equals(request.getParameter("grant_type"))) {
      return new OAuth2ClientAuthenticationToken(id, ID_ONLY, null, null);
    }
    // Also without a verifier, so that the library's answer names what is missing.
    return new OAuth2ClientAuthenticationToken(
        id,
        ClientAuthenticationMethod.NONE,
        null,
        Maps.transformValues(request.getParameterMap(), values -> values[0]));
  }

  @Override
  public @Nullable Authentication authenticate(Authentication request) {
    if (!((OAuth2ClientAuthenticationToken) request)
        .getClientAuthenticationMethod()
        .equals(ID_ONLY)) {
      return null;
    }
    Client client =
        clients
            .find(String.valueOf(request.getPrincipal()))
            .filter(found -> found.secret() == null)
            .orElseThrow(() -> new OAuth2AuthenticationException(OAuth2ErrorCodes.INVALID_CLIENT));
    return new OAuth2ClientAuthenticationToken(
        LibraryClients.of(client), ClientAuthenticationMethod.NONE, null);
  }

  @Override
  public boolean supports(Class<?> type) {
    return type == OAuth2ClientAuthenticationToken.class;
  }

  static void refuse(
      HttpServletRequest request, HttpServletResponse response, AuthenticationException failure)
      throws IOException {
    OAuth2Error error =
        failure instanceof OAuth2AuthenticationException known
            ? known.getError()
            : new OAuth2Error(OAuth2ErrorCodes.INVALID_CLIENT);
    SecurityContextHolder.clearContext();
    if (!error.getErrorCode().equals(OAuth2ErrorCodes.INVALID_CLIENT)) {
      PageExchange.of(request)
          .json(
              400,
              AuthorizationResponses.error(
                  error.getErrorCode(),
                  requireNonNullElse(
                      error.getDescription(),
                      error.getErrorCode().equals(OAuth2ErrorCodes.INVALID_GRANT)
                          ? "the code is not for this client and this redirect_uri"
                          : "the request is malformed")));
      return;
    }
    if (request.getHeader("Authorization") != null) {
      response.setHeader("WWW-Authenticate", "Basic realm=\"gatehouse\"");
    }
    PageExchange.of(request)
        .json(
            401,
            AuthorizationResponses.error(
                error.getErrorCode(),
                response.containsHeader("Retry-After")
                    ? "too many wrong secrets have come from this address; wait as Retry-After says"
                    : "the client's id or secret is missing or not right"));
  }
}
