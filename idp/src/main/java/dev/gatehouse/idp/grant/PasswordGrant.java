package dev.gatehouse.idp.grant;

import dev.gatehouse.config.idp.Idp;
import dev.gatehouse.config.users.User;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.OAuthErrors;
import dev.gatehouse.idp.factor.Factors;
import dev.gatehouse.idp.password.PasswordCheck;
import dev.gatehouse.idp.token.Authorization;
import dev.gatehouse.policy.decision.Verdict;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Map;
import java.util.Set;
import org.springframework.security.authentication.BadCredentialsException;
import org.springframework.security.core.Authentication;
import org.springframework.security.web.authentication.www.BasicAuthenticationConverter;

/**
 * A person's password, sent by a client. It has no way to ask for a second factor, so it serves
 * nobody who needs one.
 */
public record PasswordGrant(
    IdpContext context, TokenIssuer issuer, PasswordCheck passwords, Factors factors)
    implements Grant {

  /**
   * Whether {@code Authorization: Basic} names the person, as EmpowerID's clients have it, and not
   * the client.
   */
  public static boolean hasPersonInHeader(HttpServletRequest request) {
    return "password".equals(request.getParameter("grant_type"))
        && request.getParameter("username") == null
        && request.getParameter("client_id") != null
        && request.getHeader("Authorization") != null;
  }

  @Override
  public TokenResponse redeem(TokenRequest request) {
    Set<String> scopes = request.scopes();
    Map.Entry<String, String> typed = credentials(request);
    PasswordCheck.Result result =
        passwords.check(request.exchange(), typed.getKey(), typed.getValue());
    if (result instanceof PasswordCheck.Throttled throttled) {
      throw OAuthErrors.invalidGrant(request.exchange().tooManyAttempts(throttled.retryAfter()));
    }
    if (!(result instanceof PasswordCheck.Accepted accepted)) {
      throw OAuthErrors.invalidGrant("the username or password is not right");
    }
    User user = accepted.user();
    if (context.idp().mfa() == Idp.Mfa.ALWAYS || factors.any(user.subject())) {
      request.exchange().audit("token", user.subject(), Verdict.DENY, "second_factor_needed");
      throw OAuthErrors.invalidGrant(
          "this person needs a second factor; use the code or the device grant");
    }
    return issuer.start(
        request.client(),
        Authorization.of(request.client(), context.proof(user, "pwd"), null, scopes),
        true);
  }

  private static Map.Entry<String, String> credentials(TokenRequest request) {
    if (!hasPersonInHeader(request.exchange().request())) {
      return Map.entry(request.required("username"), request.required("password"));
    }
    try {
      Authentication basic =
          new BasicAuthenticationConverter().convert(request.exchange().request());
      if (basic != null) {
        return Map.entry(basic.getName(), String.valueOf(basic.getCredentials()));
      }
    } catch (BadCredentialsException malformed) {
      throw OAuthErrors.invalidRequest(
          "the Authorization header is not a Base64 name and password");
    }
    throw OAuthErrors.invalidRequest("the parameter username is missing");
  }
}
