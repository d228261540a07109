package dev.gatehouse.idp.session;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Splitter;
import com.google.common.net.InetAddresses;
import dev.gatehouse.idp.oauth.Clients;
import dev.gatehouse.idp.password.PasswordCheck;
import dev.gatehouse.idp.password.Passwords;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.realm.Responses;
import dev.gatehouse.pages.Pages;
import dev.gatehouse.pages.SignInForm;
import dev.gatehouse.policy.decision.Verdict;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.stream.Collectors;

/**
 * The sign-in form. The authorization request rides along in its query and is checked again
 * afterwards, so showing the form stores nothing on the server.
 */
public final class SignInPage extends HttpServlet {
  private static final long serialVersionUID = 1L;

  private final transient Realm realm;
  private final transient Clients clients;
  private final transient PasswordCheck passwords;
  private final transient ProviderSessions sessions;

  public SignInPage(
      Realm realm, Clients clients, PasswordCheck passwords, ProviderSessions sessions) {
    this.realm = realm;
    this.clients = clients;
    this.passwords = passwords;
    this.sessions = sessions;
  }

  @Override
  protected void doGet(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    show(request, response, 200, "", "");
  }

  @Override
  protected void doPost(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    String login = requireNonNullElse(request.getParameter("username"), "").strip();
    String password = requireNonNullElse(request.getParameter("password"), "");
    PasswordCheck.Result result;
    try {
      result =
          passwords.check(login, password, InetAddresses.forString(request.getHeader("X-Real-IP")));
    } catch (Passwords.Busy busy) {
      response.setHeader("Retry-After", "5");
      show(
          request,
          response,
          503,
          login,
          "Many people are signing in right now. Try again in a moment.");
      return;
    }
    if (result instanceof PasswordCheck.Accepted accepted) {
      realm.audit(request, "password", login, Verdict.ALLOW, "password_accepted");
      sessions.start(accepted.user(), request, response);
      String query = request.getQueryString();
      Responses.redirect(
          request,
          response,
          query == null
              ? realm.settings().applications().get(0).origin() + "/"
              : realm.url(Endpoints.AUTHORIZE, withoutDemandForSignIn(query)));
    } else if (result instanceof PasswordCheck.Throttled throttled) {
      realm.audit(request, "password", login, Verdict.DENY, "throttled");
      long seconds = throttled.retryAfter().toSeconds() + 1;
      response.setHeader("Retry-After", Long.toString(seconds));
      show(
          request,
          response,
          429,
          login,
          "Too many attempts. Try again in "
              + (seconds <= 60 ? seconds + " seconds." : (seconds + 59) / 60 + " minutes."));
    } else {
      realm.audit(request, "password", login, Verdict.DENY, "wrong_password");
      show(request, response, 401, login, "The username or password is not right.");
    }
  }

  /** The demand has just been met, and would otherwise lead back to this page. */
  private static String withoutDemandForSignIn(String query) {
    return Splitter.on('&')
        .splitToStream(query)
        .filter(pair -> !pair.startsWith("prompt=") && !pair.startsWith("max_age="))
        .collect(Collectors.joining("&"));
  }

  private void show(
      HttpServletRequest request,
      HttpServletResponse response,
      int status,
      String login,
      String error)
      throws IOException {
    String destination =
        clients.destination(
            request.getParameter("client_id"), request.getParameter("redirect_uri"));
    Responses.page(
        response,
        status,
        Pages.render(
            new SignInForm(
                realm.url(Endpoints.SIGN_IN, request.getQueryString()),
                Responses.csrfToken(request),
                destination,
                login,
                error)));
  }
}
