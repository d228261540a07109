package dev.gatehouse.idp.session;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.idp.oauth.Clients;
import dev.gatehouse.idp.oauth.SigningKey;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.realm.Responses;
import dev.gatehouse.pages.Pages;
import dev.gatehouse.pages.SignOutForm;
import dev.gatehouse.policy.decision.Verdict;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.security.oauth2.jwt.Jwt;

/**
 * OpenID Connect RP-initiated logout. An ID token of the session ends it at once; without one the
 * person is asked first, so that another site cannot sign them out.
 *
 * <p>The library's own endpoint needs the token's authorization to be still in memory, and cannot
 * ask. This one needs only the token's signature.
 */
public final class SignOutPage extends HttpServlet {
  private static final long serialVersionUID = 1L;
  private static final String HINT = "id_token_hint";
  private static final String RETURN_URL = "post_logout_redirect_uri";

  private final transient Realm realm;
  private final transient Clients clients;
  private final transient SigningKey key;
  private final transient ProviderSessions sessions;

  public SignOutPage(Realm realm, Clients clients, SigningKey key, ProviderSessions sessions) {
    this.realm = realm;
    this.clients = clients;
    this.key = key;
    this.sessions = sessions;
  }

  /**
   * A request with an ID token comes from a client, which has no CSRF token. It confirms nothing.
   */
  public static boolean isFromClient(HttpServletRequest request) {
    return Endpoints.of(request).equals(Endpoints.LOGOUT) && request.getParameter(HINT) != null;
  }

  @Override
  protected void doGet(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    signOut(request, response, false);
  }

  @Override
  protected void doPost(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    signOut(request, response, !isFromClient(request));
  }

  private void signOut(HttpServletRequest request, HttpServletResponse response, boolean confirmed)
      throws IOException {
    Optional<Jwt> hint = Optional.ofNullable(request.getParameter(HINT)).flatMap(key::readIdToken);
    hint.ifPresent(
        token ->
            sessions.end(
                requireNonNull(token.getSubject()), requireNonNull(token.getClaimAsString("sid"))));
    String clientId =
        hint.map(token -> token.getClaimAsString("azp")).orElse(request.getParameter("client_id"));
    String returnUrl = request.getParameter(RETURN_URL);
    if (!clients.mayReturnAfterSignOut(clientId, returnUrl)) {
      returnUrl = null;
    }
    Map<String, @Nullable String> state =
        Collections.singletonMap("state", request.getParameter("state"));

    ProviderSession remaining = sessions.carried(request);
    if (remaining != null && !confirmed) {
      Map<String, @Nullable String> carriedOn = new LinkedHashMap<>(state);
      carriedOn.put("client_id", clientId);
      carriedOn.put(RETURN_URL, returnUrl);
      String action = Responses.withParameters(realm.url(Endpoints.LOGOUT, null), carriedOn);
      Responses.page(
          response,
          200,
          Pages.render(new SignOutForm(action, Responses.csrfToken(request), remaining.login())));
      return;
    }
    if (remaining != null) {
      sessions.end(remaining.login(), remaining.id());
      realm.audit(request, "sign_out", remaining.login(), Verdict.ALLOW, "signed_out");
    }
    sessions.clearCookie(response);
    if (returnUrl != null) {
      Responses.redirect(request, response, Responses.withParameters(returnUrl, state));
    } else {
      Responses.message(
          response,
          200,
          "You are signed out",
          "Your session has ended. You can close this window.");
    }
  }
}
