package dev.gatehouse.idp.oauth;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Idp;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.idp.session.ProviderSessions;
import dev.gatehouse.policy.facts.Person;
import java.security.Principal;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.springframework.security.core.Authentication;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.core.OAuth2ErrorCodes;
import org.springframework.security.oauth2.core.oidc.OidcUserInfo;
import org.springframework.security.oauth2.core.oidc.endpoint.OidcParameterNames;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;
import org.springframework.security.oauth2.server.authorization.oidc.authentication.OidcUserInfoAuthenticationContext;
import org.springframework.security.oauth2.server.authorization.token.JwtEncodingContext;

/** What tokens and userinfo say about a person. It is looked up anew each time. */
final class PersonClaims {
  private final Realm realm;
  private final ProviderSessions sessions;

  PersonClaims(Realm realm, ProviderSessions sessions) {
    this.realm = realm;
    this.sessions = sessions;
  }

  void addTo(JwtEncodingContext token) {
    ProviderSession session = sessionOf(requireNonNull(token.getAuthorization()));
    Person person = personIn(session, OAuth2ErrorCodes.INVALID_GRANT);
    Duration life = token.getRegisteredClient().getTokenSettings().getAccessTokenTimeToLive();
    token.getClaims().issuedAt(realm.now()).expiresAt(realm.now().plus(life));
    if (requireNonNull(token.getTokenType()).getValue().equals(OidcParameterNames.ID_TOKEN)) {
      token
          .getClaims()
          .claims(claims -> claims.putAll(of(person, token.getAuthorizedScopes())))
          .claim("sid", session.id())
          .claim("auth_time", session.started().getEpochSecond());
    } else {
      String clientId = token.getRegisteredClient().getClientId();
      String audience =
          realm.clients().stream()
              .filter(client -> client.id().equals(clientId))
              .map(Idp.Client::audience)
              .findFirst()
              .orElse(clientId);
      token
          .getClaims()
          .audience(List.of(audience))
          .claim("client_id", clientId)
          .claim("scope", String.join(" ", token.getAuthorizedScopes()));
    }
  }

  OidcUserInfo userInfo(OidcUserInfoAuthenticationContext request) {
    OAuth2Authorization authorization = request.getAuthorization();
    return new OidcUserInfo(
        of(
            personIn(sessionOf(authorization), OAuth2ErrorCodes.INVALID_TOKEN),
            authorization.getAuthorizedScopes()));
  }

  private static ProviderSession sessionOf(OAuth2Authorization authorization) {
    Authentication signedIn = requireNonNull(authorization.getAttribute(Principal.class.getName()));
    return (ProviderSession) requireNonNull(signedIn.getPrincipal());
  }

  private Person personIn(ProviderSession session, String errorIfEnded) {
    Person person =
        sessions.use(session.id()) ? realm.settings().users().findActive(session.login()) : null;
    if (person == null) {
      throw new OAuth2AuthenticationException(errorIfEnded);
    }
    return person;
  }

  private static Map<String, Object> of(Person person, Set<String> scopes) {
    Map<String, Object> claims = new LinkedHashMap<>();
    claims.put("sub", person.login());
    if (scopes.contains("profile")) {
      claims.put("preferred_username", person.login());
      claims.put("name", person.name().isEmpty() ? person.login() : person.name());
      claims.put("groups", List.copyOf(person.groups()));
    }
    if (scopes.contains("email") && !person.email().isEmpty()) {
      claims.put("email", person.email());
      claims.put("email_verified", true);
    }
    return claims;
  }
}
