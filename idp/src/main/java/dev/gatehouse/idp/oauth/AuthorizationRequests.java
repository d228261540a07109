package dev.gatehouse.idp.oauth;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Strings;
import com.google.common.collect.Maps;
import dev.gatehouse.config.idp.Client;
import dev.gatehouse.config.idp.Idp;
import dev.gatehouse.idp.client.Clients;
import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.core.QueryStrings;
import dev.gatehouse.idp.session.BrowserSessions;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.idp.signin.AuthorizationResponses;
import dev.gatehouse.idp.signin.Consents;
import dev.gatehouse.idp.signin.NextStep;
import dev.gatehouse.idp.signin.SignInSteps;
import dev.gatehouse.idp.token.SigningKeys;
import dev.gatehouse.idp.token.Tokens;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.core.OAuth2Error;
import org.springframework.security.oauth2.core.OAuth2ErrorCodes;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AuthorizationCodeRequestAuthenticationContext;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AuthorizationCodeRequestAuthenticationException;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AuthorizationCodeRequestAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AuthorizationCodeRequestAuthenticationValidator;
import org.springframework.security.web.context.SecurityContextRepository;

/**
 * What happens around the library's handling of an authorization request. Between its check of the
 * request and its issue of a code, this filter sends the person to each step that is missing.
 */
public record AuthorizationRequests(
    IdpContext context,
    Clients clients,
    SigningKeys keys,
    BrowserSessions browsers,
    SignInSteps steps,
    Consents consents)
    implements Filter {
  private static final int MAX_PARAMETERS = 32;
  private static final int MAX_PARAMETER_CHARACTERS = 8_192;
  private static final int MAX_STORED_CHARACTERS = 1_024;
  private static final String CHECKED =
      OAuth2AuthorizationCodeRequestAuthenticationToken.class.getName();

  /** The library would let a loopback address take any port. */
  static void validate(OAuth2AuthorizationCodeRequestAuthenticationContext asked) {
    OAuth2AuthorizationCodeRequestAuthenticationToken request = asked.getAuthentication();
    if (request.getRedirectUri() == null
        || !asked.getRegisteredClient().getRedirectUris().contains(request.getRedirectUri())) {
      throw invalid("its redirect_uri is not registered for this client");
    }
    if (request.getAdditionalParameters().values().stream()
        .anyMatch(value -> !(value instanceof String))) {
      throw invalid("a parameter is given twice");
    }
    OAuth2AuthorizationCodeRequestAuthenticationValidator.DEFAULT_SCOPE_VALIDATOR.accept(asked);
  }

  private static OAuth2AuthorizationCodeRequestAuthenticationException invalid(String why) {
    return new OAuth2AuthorizationCodeRequestAuthenticationException(
        new OAuth2Error(OAuth2ErrorCodes.INVALID_REQUEST, why, null), null);
  }

  @Override
  public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    PageExchange exchange = PageExchange.of((HttpServletRequest) request);
    if (!Endpoints.of(exchange.request()).equals(Endpoints.AUTHORIZE) || admits(exchange)) {
      chain.doFilter(request, response);
    }
  }

  /** False if it has answered the request. */
  private boolean admits(PageExchange exchange) throws IOException {
    // The request may have come as a form, so its query is rebuilt from the parameters.
    NextStep here =
        new NextStep(
            Endpoints.AUTHORIZE,
            Maps.transformValues(exchange.request().getParameterMap(), values -> values[0]));
    if (here.parameters().size() > MAX_PARAMETERS
        || here.text().length() > MAX_PARAMETER_CHARACTERS
        || (here.get("nonce") + here.get("code_challenge")).length() > MAX_STORED_CHARACTERS) {
      AuthorizationResponses.showInvalid(exchange, "its parameters are too many or too long");
      return false;
    }
    Optional<Map<String, String>> unsupported = unsupported(here);
    if (unsupported.isPresent()
        || !(exchange.request().getAttribute(CHECKED)
            instanceof OAuth2AuthorizationCodeRequestAuthenticationToken checked)) {
      refuse(
          exchange,
          unsupported.orElse(
              AuthorizationResponses.error("invalid_request", "it is no authorization request")));
      return false;
    }
    ProviderSession session =
        ((Authentication) checked.getPrincipal()).getPrincipal() instanceof ProviderSession own
            ? own
            : null;
    Optional<String> step = missing(session, here);
    if (session != null
        && !step.equals(Optional.of(Endpoints.SIGN_IN))
        && expectsAnother(here.get("id_token_hint"), session)) {
      refuse(
          exchange,
          AuthorizationResponses.error(
              "login_required", "id_token_hint is not about the person who is signed in"));
      return false;
    }
    if (step.isPresent() && here.prompts("none")) {
      String code =
          switch (step.get()) {
            case Endpoints.SIGN_IN -> "login_required";
            case Endpoints.CONSENT -> "consent_required";
            default -> "interaction_required";
          };
      refuse(exchange, AuthorizationResponses.error(code, "the person would have to be asked"));
    } else {
      step.ifPresent(endpoint -> exchange.redirect(here.via(endpoint).url(context)));
    }
    return step.isEmpty();
  }

  private static Optional<Map<String, String>> unsupported(NextStep request) {
    for (String name : List.of("request", "request_uri")) {
      if (!request.get(name).isEmpty()) {
        return Optional.of(
            AuthorizationResponses.error(
                name + "_not_supported", "send the parameters themselves"));
      }
    }
    if (!request.get("response_mode").matches("|query")) {
      return Optional.of(
          AuthorizationResponses.error("invalid_request", "response_mode must be query"));
    }
    return request.get("max_age").matches("\\d{0,12}")
        ? Optional.empty()
        : Optional.of(
            AuthorizationResponses.error("invalid_request", "max_age must be a number of seconds"));
  }

  private Optional<String> missing(@Nullable ProviderSession session, NextStep request) {
    Client client = clients.find(request.get("client_id")).orElse(null);
    if (session == null
        || client == null
        || request.prompts("login")
        || request.prompts("select_account")) {
      return Optional.of(Endpoints.SIGN_IN);
    }
    SignInSteps.Demand demand =
        new SignInSteps.Demand(
            client.demands().secondFactor()
                || QueryStrings.words(request.get("acr_values")).contains(Idp.MFA_ACR),
            request.get("max_age").isEmpty()
                ? null
                : Duration.ofSeconds(Long.parseLong(request.get("max_age"))));
    boolean consent =
        request.prompts("consent")
            || (client.demands().consent()
                && !consents.cover(
                    session.subject(), client.id(), QueryStrings.words(request.get("scope"))));
    return steps
        .missing(session, demand)
        .or(() -> consent ? Optional.of(Endpoints.CONSENT) : Optional.empty());
  }

  private boolean expectsAnother(String hint, ProviderSession session) {
    return !hint.isEmpty()
        && keys.read(Tokens.ID_TYPE, hint)
            .filter(token -> session.subject().equals(token.getSubject()))
            .isEmpty();
  }

  void answer(HttpServletRequest request, HttpServletResponse response, Authentication result) {
    var granted = (OAuth2AuthorizationCodeRequestAuthenticationToken) result;
    AuthorizationResponses.send(
        PageExchange.of(request),
        requireNonNull(granted.getRedirectUri()),
        granted.getState(),
        Map.of("code", requireNonNull(granted.getAuthorizationCode()).getTokenValue()),
        false);
  }

  void refuse(
      HttpServletRequest request, HttpServletResponse response, AuthenticationException failure)
      throws IOException {
    OAuth2Error error = ((OAuth2AuthenticationException) failure).getError();
    refuse(
        PageExchange.of(request),
        AuthorizationResponses.error(error.getErrorCode(), described(error)));
  }

  /** The library only names the parameter. */
  private static String described(OAuth2Error error) {
    String name = Strings.nullToEmpty(error.getDescription()).replace("OAuth 2.0 Parameter: ", "");
    return switch (name) {
      case "client_id" -> "client_id is missing or unknown, or the client lacks the code grant";
      case "scope" -> "a scope is not among this client's";
      case "code_challenge", "code_challenge_method" ->
          "it needs PKCE: code_challenge, and code_challenge_method=S256";
      case "response_type" -> "response_type must be code";
      default -> name;
    };
  }

  /** Sends the error to the client if its address is a registered one, and otherwise shows it. */
  private void refuse(PageExchange exchange, Map<String, String> error) throws IOException {
    String redirectUri = exchange.parameter("redirect_uri");
    if (clients
        .find(exchange.parameter("client_id"))
        .filter(client -> client.addresses().redirect().contains(redirectUri))
        // Or anyone who can register could use our address to lead strangers to theirs.
        .filter(
            client ->
                !clients.registeredItself(client)
                    || exchange.parameter("prompt").equals("none")
                    || browsers.session(exchange).isPresent())
        .isEmpty()) {
      AuthorizationResponses.showInvalid(exchange, String.join(", ", error.values()));
      return;
    }
    // That is where a client that has asked for a token looks.
    boolean inFragment =
        exchange.parameter("response_type").contains("token")
            && !exchange.parameter("response_mode").equals("query");
    AuthorizationResponses.send(
        exchange, redirectUri, exchange.parameter("state"), error, inFragment);
  }

  /** Tells the library whose session an authorization request carries. */
  SecurityContextRepository whoIsAsking() {
    return new SecurityContextRepository() {
      @Override
      @SuppressWarnings("deprecation") // The interface still requires this method.
      public org.springframework.security.core.context.SecurityContext loadContext(
          org.springframework.security.web.context.HttpRequestResponseHolder holder) {
        var security = SecurityContextHolder.createEmptyContext();
        if (Endpoints.of(holder.getRequest()).equals(Endpoints.AUTHORIZE)) {
          browsers
              .session(PageExchange.of(holder.getRequest()))
              .map(
                  session ->
                      UsernamePasswordAuthenticationToken.authenticated(session, null, List.of()))
              .ifPresent(security::setAuthentication);
        }
        return security;
      }

      /** Does nothing: only our pages start a session. */
      @Override
      public void saveContext(
          org.springframework.security.core.context.SecurityContext security,
          HttpServletRequest request,
          HttpServletResponse response) {}

      @Override
      public boolean containsContext(HttpServletRequest request) {
        return browsers.session(PageExchange.of(request)).isPresent();
      }
    };
  }
}
