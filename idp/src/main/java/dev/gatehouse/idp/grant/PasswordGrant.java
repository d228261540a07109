package dev.gatehouse.idp.grant;

import dev.gatehouse.config.Idp;
import dev.gatehouse.config.User;
import dev.gatehouse.idp.factor.Factors;
import dev.gatehouse.idp.password.PasswordCheck;
import dev.gatehouse.idp.realm.OAuthErrors;
import dev.gatehouse.idp.realm.Realm;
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
public record PasswordGrant(Issuer issuer, PasswordCheck passwords, Factors factors)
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
  public Issued redeem(TokenRequest request) {
    Set<String> scopes = request.scopes();
    Map.Entry<String, String> typed = credentials(request);
    PasswordCheck.Result result =
        passwords.check(request.visit(), typed.getKey(), typed.getValue());
    if (result instanceof PasswordCheck.Throttled throttled) {
      throw OAuthErrors.invalidGrant(request.visit().tooManyAttempts(throttled.retryAfter()));
    }
    if (!(result instanceof PasswordCheck.Accepted accepted)) {
      throw OAuthErrors.invalidGrant("the username or password is not right");
    }
    User user = accepted.user();
    Realm realm = issuer.realm();
    if (realm.idp().mfa() == Idp.Mfa.ALWAYS || factors.any(user.subject())) {
      request.visit().audit("token", user.subject(), Verdict.DENY, "second_factor_needed");
      throw OAuthErrors.invalidGrant(
          "this person needs a second factor; use the code or the device grant");
    }
    return issuer.start(
        request.client(),
        Authorization.of(request.client(), realm.evidence(user, "pwd"), null, scopes),
        true);
  }

  private static Map.Entry<String, String> credentials(TokenRequest request) {
    if (!hasPersonInHeader(request.visit().request())) {
      return Map.entry(request.required("username"), request.required("password"));
    }
    try {
      Authentication basic = new BasicAuthenticationConverter().convert(request.visit().request());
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
