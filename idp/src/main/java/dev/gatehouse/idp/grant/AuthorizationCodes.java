package dev.gatehouse.idp.grant;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.gatehouse.config.idp.Client;
import dev.gatehouse.config.idp.Idp;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.config.users.User;
import dev.gatehouse.idp.client.Clients;
import dev.gatehouse.idp.client.LibraryClients;
import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.OAuthErrors;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.idp.session.Sessions;
import dev.gatehouse.idp.ticket.Tickets;
import dev.gatehouse.idp.token.Authorization;
import dev.gatehouse.idp.token.Authorizations;
import dev.gatehouse.idp.token.RefreshToken;
import dev.gatehouse.idp.token.Tokens;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.core.OAuth2RefreshToken;
import org.springframework.security.oauth2.core.OAuth2Token;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationRequest;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationCode;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2TokenType;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenGenerator;

/**
 * The store and the token source behind the library's authorization code grant. The library checks
 * the client, the address and PKCE. It reads a code and marks it used in two steps, so here a code
 * always looks unused, and is spent, once, when the library saves the result.
 */
public record AuthorizationCodes(
    IdpContext context,
    TokenIssuer issuer,
    Tokens tokens,
    Authorizations authorizations,
    Clients clients,
    Tickets tickets,
    Sessions sessions)
    implements OAuth2AuthorizationService, OAuth2TokenGenerator<OAuth2Token> {
  private static final String REQUEST = OAuth2AuthorizationRequest.class.getName();
  private static final String PRINCIPAL = java.security.Principal.class.getName();
  private static final String CODE = Code.class.getName();

  /**
   * What a code stands for. {@code parameters} has the nonce and the PKCE challenge, where there
   * are any.
   */
  private record Code(
      Authorization authorization, String redirectUri, Map<String, Object> parameters) {}

  @Override
  public void save(OAuth2Authorization saved) {
    String value =
        requireNonNull(saved.getToken(OAuth2AuthorizationCode.class)).getToken().getTokenValue();
    Code code = saved.getAttribute(CODE);
    if (code == null) {
      issue(value, saved);
    } else if (saved.getAccessToken() == null) {
      // Another client has presented it.
      tickets.spend(Tickets.Kind.CODE, value, Code.class);
    } else {
      redeem(value, code.authorization(), saved);
    }
  }

  private void issue(String value, OAuth2Authorization saved) {
    OAuth2AuthorizationRequest request = requireNonNull(saved.getAttribute(REQUEST));
    Authentication signedIn = requireNonNull(saved.getAttribute(PRINCIPAL));
    ProviderSession session = (ProviderSession) requireNonNull(signedIn.getPrincipal());
    Set<String> kept = Set.of("nonce", "code_challenge", "code_challenge_method");
    tickets.issue(
        Tickets.Kind.CODE,
        value,
        session.subject(),
        new Code(
            new Authorization(
                Secrets.token(),
                request.getClientId(),
                session.proof(),
                session.id(),
                request.getScopes()),
            requireNonNull(request.getRedirectUri()),
            Maps.filterKeys(request.getAdditionalParameters(), kept::contains)));
  }

  private void redeem(String value, Authorization authorization, OAuth2Authorization saved) {
    Client client = client(authorization).orElseThrow(AuthorizationCodes::spent);
    RefreshToken refresh =
        Optional.ofNullable(saved.getRefreshToken())
            .flatMap(token -> RefreshToken.parse(token.getToken().getTokenValue()))
            .orElse(null);
    boolean first =
        context
            .store()
            .atomically(
                () -> {
                  if (tickets.spend(Tickets.Kind.CODE, value, Code.class).isEmpty()
                      || !sessions.usedFor(
                          requireNonNull(authorization.sessionId()), client.id())) {
                    return false;
                  }
                  authorizations.start(client, authorization, refresh);
                  return true;
                });
    if (!first) {
      // The gateway's token has done its work by now; a browser's Back button must not disturb
      // that.
      if (!client.id().equals(Idp.GATEWAY_CLIENT_ID)) {
        authorizations.revoke(authorization.id());
      }
      throw spent();
    }
  }

  private static OAuth2AuthenticationException spent() {
    return OAuthErrors.invalidGrant("the code has been used already, or its session has ended");
  }

  private Optional<Client> client(Authorization authorization) {
    return clients.find(authorization.clientId());
  }

  @Override
  public @Nullable OAuth2Authorization findByToken(String value, @Nullable OAuth2TokenType type) {
    Code code =
        type != null && type.getValue().equals("code")
            ? tickets.peek(Tickets.Kind.CODE, value, Code.class).orElse(null)
            : null;
    Client client = code == null ? null : client(code.authorization()).orElse(null);
    if (code == null || client == null) {
      return null;
    }
    Authorization authorization = code.authorization();
    String subject = authorization.evidence().subject();
    return OAuth2Authorization.withRegisteredClient(LibraryClients.of(client))
        .principalName(subject)
        .authorizationGrantType(AuthorizationGrantType.AUTHORIZATION_CODE)
        .authorizedScopes(authorization.scopes())
        .token(new OAuth2AuthorizationCode(value, Instant.EPOCH, Instant.MAX))
        .attribute(CODE, code)
        .attribute(
            PRINCIPAL, UsernamePasswordAuthenticationToken.authenticated(subject, null, List.of()))
        .attribute(
            REQUEST,
            OAuth2AuthorizationRequest.authorizationCode()
                .authorizationUri(context.url(Endpoints.AUTHORIZE))
                .clientId(client.id())
                .redirectUri(code.redirectUri())
                .scopes(authorization.scopes())
                .additionalParameters(code.parameters())
                .build())
        .build();
  }

  @Override
  public OAuth2Token generate(OAuth2TokenContext asked) {
    Code code = requireNonNull(requireNonNull(asked.getAuthorization()).getAttribute(CODE));
    Authorization authorization = code.authorization();
    Client client = LibraryClients.ours(asked.getRegisteredClient());
    User user = issuer.holder(client, authorization);
    return switch (requireNonNull(asked.getTokenType()).getValue()) {
      case "access_token" -> tokens.access(client, authorization);
      case "refresh_token" -> new OAuth2RefreshToken(RefreshToken.first().value(), null);
      default -> tokens.id(client, authorization, user, (String) code.parameters().get("nonce"));
    };
  }

  @Override
  public void remove(OAuth2Authorization authorization) {
    throw new UnsupportedOperationException("the code grant removes nothing");
  }

  @Override
  public @Nullable OAuth2Authorization findById(String id) {
    throw new UnsupportedOperationException("the code grant finds by token");
  }
}
