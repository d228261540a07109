package dev.gatehouse.idp.grant;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import dev.gatehouse.config.idp.Client;
import dev.gatehouse.config.idp.GrantType;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.idp.client.LibraryClients;
import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.OAuthErrors;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.token.Devices;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.oauth2.core.OAuth2DeviceCode;
import org.springframework.security.oauth2.core.OAuth2ErrorCodes;
import org.springframework.security.oauth2.core.OAuth2UserCode;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2DeviceAuthorizationRequestAuthenticationToken;

/**
 * Answers the library's device authorization endpoint. Its own provider refuses the scope {@code
 * openid}.
 */
public record DeviceRequests(IdpContext context, Devices devices) {

  public Authentication begin(OAuth2DeviceAuthorizationRequestAuthenticationToken asked) {
    Client client = LibraryClients.authenticated(asked.getPrincipal());
    Grants.requireAllowed(client, GrantType.DEVICE_CODE);
    PageExchange exchange =
        (PageExchange)
            requireNonNull(asked.getAdditionalParameters().get(PageExchange.class.getName()));
    Set<String> scopes = new TokenRequest(exchange, client).scopes();
    String code = Secrets.token();
    String userCode =
        devices
            .begin(code, client, scopes, exchange.network())
            .orElseThrow(
                () ->
                    OAuthErrors.of(
                        OAuth2ErrorCodes.TEMPORARILY_UNAVAILABLE, "too many devices are waiting"));
    Instant now = context.now();
    return new OAuth2DeviceAuthorizationRequestAuthenticationToken(
        (Authentication) asked.getPrincipal(),
        scopes,
        new OAuth2DeviceCode(code, now, now.plus(Devices.LIFE)),
        new OAuth2UserCode(userCode, now, now.plus(Devices.LIFE)));
  }

  public Authentication convert(HttpServletRequest request) {
    return new OAuth2DeviceAuthorizationRequestAuthenticationToken(
        requireNonNull(SecurityContextHolder.getContext().getAuthentication()),
        context.url(Endpoints.DEVICE_AUTHORIZATION),
        null,
        Map.of(PageExchange.class.getName(), PageExchange.of(request)));
  }

  public void answer(
      HttpServletRequest request, HttpServletResponse response, Authentication result)
      throws IOException {
    var begun = (OAuth2DeviceAuthorizationRequestAuthenticationToken) result;
    String userCode = requireNonNull(begun.getUserCode()).getTokenValue();
    PageExchange.of(request)
        .json(
            200,
            ImmutableMap.of(
                "device_code", requireNonNull(begun.getDeviceCode()).getTokenValue(),
                "user_code", userCode,
                "verification_uri", context.url(Endpoints.DEVICE),
                "verification_uri_complete",
                    context.url(Endpoints.DEVICE) + "?user_code=" + userCode,
                "expires_in", Devices.LIFE.toSeconds(),
                "interval", Devices.INTERVAL.toSeconds()));
  }
}
