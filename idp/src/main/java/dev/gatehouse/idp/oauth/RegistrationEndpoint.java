package dev.gatehouse.idp.oauth;

import com.google.common.base.CharMatcher;
import com.google.common.base.Strings;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import dev.gatehouse.config.idp.Client;
import dev.gatehouse.config.idp.GrantType;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.idp.client.Clients;
import dev.gatehouse.idp.client.Registration;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.OAuthErrors;
import dev.gatehouse.idp.core.Page;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.core.QueryStrings;
import dev.gatehouse.idp.signin.AuthorizationResponses;
import dev.gatehouse.idp.token.Tokens;
import dev.gatehouse.policy.InvalidRuleException;
import java.io.IOException;
import java.net.URI;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.server.resource.web.DefaultBearerTokenResolver;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Dynamic client registration (RFC 7591). Each initial access token registers one client. */
public record RegistrationEndpoint(IdpContext context, Tokens tokens, Clients clients)
    implements Page {
  private static final String SCOPE = "client.create";
  private static final int MOST_ITEMS = 20;
  private static final int MOST_CHARACTERS = 1_000;
  private static final ImmutableSet<String> GRANTS =
      ImmutableSet.of(
          GrantType.AUTHORIZATION_CODE.value(),
          GrantType.REFRESH_TOKEN.value(),
          GrantType.DEVICE_CODE.value(),
          GrantType.CLIENT_CREDENTIALS.value());

  @Override
  public void get(PageExchange exchange) throws IOException {
    exchange.methodNotAllowed("POST");
  }

  @Override
  public void post(PageExchange exchange) throws IOException {
    try {
      Tokens.Active token = initialToken(exchange);
      JsonNode asked = JsonMapper.shared().readTree(exchange.request().getInputStream());
      require(asked.isObject(), "the body must be a JSON object");
      exchange.json(201, register(asked, token));
    } catch (JacksonException e) {
      exchange.json(
          400,
          AuthorizationResponses.error(
              "invalid_client_metadata", "the body must be a JSON object"));
    } catch (OAuth2AuthenticationException e) {
      String code = e.getError().getErrorCode();
      int status =
          code.equals("invalid_token") ? 401 : code.equals("insufficient_scope") ? 403 : 400;
      if (status != 400) {
        exchange.response().setHeader("WWW-Authenticate", "Bearer error=\"" + code + "\"");
      }
      exchange.json(
          status,
          AuthorizationResponses.error(code, Strings.nullToEmpty(e.getError().getDescription())));
    }
  }

  private Tokens.Active initialToken(PageExchange exchange) {
    Tokens.Active token =
        Optional.ofNullable(new DefaultBearerTokenResolver().resolve(exchange.request()))
            .flatMap(tokens::active)
            .orElseThrow(RegistrationEndpoint::badToken);
    if (!token.scopes().contains(SCOPE)) {
      throw OAuthErrors.of("insufficient_scope", "the access token needs the scope " + SCOPE);
    }
    return token;
  }

  private static OAuth2AuthenticationException badToken() {
    return OAuthErrors.of(
        "invalid_token", "the initial access token is missing, expired or used already");
  }

  private Map<String, Object> register(JsonNode asked, Tokens.Active token) {
    String method = text(asked, "token_endpoint_auth_method", "client_secret_basic");
    require(
        method.matches("none|client_secret_(basic|post)"),
        "token_endpoint_auth_method must be client_secret_basic, client_secret_post or none");
    String secret = method.equals("none") ? null : Secrets.token();
    Registration registration = read(asked, token, secret != null);
    String id =
        context
            .store()
            .atomically(
                () -> {
                  if (!tokens.revoke(token)) {
                    throw badToken();
                  }
                  return clients
                      .register(registration, secret)
                      .orElseThrow(
                          () -> OAuthErrors.invalidRequest("too many clients have registered"));
                });
    Map<String, Object> answer = new LinkedHashMap<>();
    answer.put("client_id", id);
    answer.put("client_id_issued_at", context.now().getEpochSecond());
    if (secret != null) {
      answer.put("client_secret", secret);
      answer.put("client_secret_expires_at", 0);
    }
    answer.put("token_endpoint_auth_method", method);
    answer.put("client_name", registration.name().isEmpty() ? id : registration.name());
    answer.put("grant_types", registration.grants());
    answer.put(
        "response_types",
        registration.grants().contains("authorization_code") ? List.of("code") : List.of());
    answer.put("scope", String.join(" ", registration.scopes()));
    answer.put("redirect_uris", registration.redirectUris());
    answer.put("post_logout_redirect_uris", registration.postLogoutRedirectUris());
    Optional.ofNullable(registration.backChannelLogoutUri())
        .ifPresent(uri -> answer.put("backchannel_logout_uri", uri));
    return answer;
  }

  private static Registration read(JsonNode asked, Tokens.Active token, boolean confidential) {
    Set<String> grants = texts(asked, "grant_types", Set.of("authorization_code"));
    require(GRANTS.containsAll(grants), "grant_types can hold only " + String.join(", ", GRANTS));
    require(
        confidential || !grants.contains("client_credentials"),
        "client_credentials needs a secret");
    require(
        Set.of("code").containsAll(texts(asked, "response_types", Set.of())),
        "response_types can hold only code");
    Set<String> scopes =
        QueryStrings.words(text(asked, "scope", String.join(" ", Client.PERSON_SCOPES)));
    require(
        !scopes.contains(SCOPE)
            && Sets.union(Client.PERSON_SCOPES, token.scopes()).containsAll(scopes),
        "scope can hold only the standard scopes and those of the initial access token, but not "
            + SCOPE);
    Set<String> redirects = addresses(asked, "redirect_uris");
    if (redirects.isEmpty() && grants.contains("authorization_code")) {
      throw OAuthErrors.of("invalid_redirect_uri", "authorization_code needs redirect_uris");
    }
    String logout = text(asked, "backchannel_logout_uri", "");
    // Gatehouse itself calls this address, so it cannot be just any.
    require(
        logout.isEmpty()
            || (isAddress(logout)
                && logout.startsWith("https://")
                && redirects.stream()
                    .anyMatch(
                        uri ->
                            Objects.equals(
                                URI.create(uri).getAuthority(),
                                URI.create(logout).getAuthority()))),
        "backchannel_logout_uri must be https, on the host and port of a redirect URI");
    String name = text(asked, "client_name", "").strip();
    require(name.length() <= 100, "client_name can have 100 characters");
    return new Registration(
        name,
        grants,
        scopes,
        redirects,
        addresses(asked, "post_logout_redirect_uris"),
        logout.isEmpty() ? null : URI.create(logout));
  }

  private static Set<String> addresses(JsonNode asked, String name) {
    Set<String> uris = texts(asked, name, Set.of());
    if (!uris.stream().allMatch(RegistrationEndpoint::isAddress)) {
      throw OAuthErrors.of(
          "invalid_redirect_uri",
          name + " must be whole addresses without # or *, and http only on loopback");
    }
    return uris;
  }

  private static boolean isAddress(String text) {
    try {
      URI uri = URI.create(Client.redirectUri(text));
      String host = Strings.nullToEmpty(uri.getHost());
      return uri.getScheme().equalsIgnoreCase("http")
          ? host.matches("localhost|127\\.0\\.0\\.1|\\[::1]")
          : !(uri.getScheme().equalsIgnoreCase("https") && host.isEmpty());
    } catch (InvalidRuleException e) {
      return false;
    }
  }

  private static String text(JsonNode asked, String name, String fallback) {
    return asked.hasNonNull(name) ? checked(asked.get(name), name) : fallback;
  }

  private static Set<String> texts(JsonNode asked, String name, Set<String> fallback) {
    if (!asked.hasNonNull(name)) {
      return fallback;
    }
    require(
        asked.get(name).isArray() && asked.get(name).size() <= MOST_ITEMS,
        name + " must be a list of up to " + MOST_ITEMS);
    return asked
        .get(name)
        .valueStream()
        .map(item -> checked(item, name))
        .collect(ImmutableSet.toImmutableSet());
  }

  private static String checked(JsonNode value, String name) {
    require(
        value.isString()
            && value.asString().length() <= MOST_CHARACTERS
            && CharMatcher.javaIsoControl().matchesNoneOf(value.asString()),
        name + " must be text on one line, of up to " + MOST_CHARACTERS + " characters");
    return value.asString();
  }

  private static void require(boolean condition, String rule) {
    if (!condition) {
      throw OAuthErrors.of("invalid_client_metadata", rule);
    }
  }
}
