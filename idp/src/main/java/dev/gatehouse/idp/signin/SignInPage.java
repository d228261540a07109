package dev.gatehouse.idp.signin;

import com.google.common.collect.ImmutableMap;
import dev.gatehouse.idp.client.Clients;
import dev.gatehouse.idp.password.PasswordCheck;
import dev.gatehouse.idp.password.Passwords;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Page;
import dev.gatehouse.idp.realm.Queries;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.realm.Visit;
import dev.gatehouse.idp.session.Browsers;
import dev.gatehouse.pages.Message;
import dev.gatehouse.pages.SignInForm;
import java.io.IOException;
import java.util.List;

/** The form for a username and a password, and the buttons for other providers. */
public record SignInPage(Realm realm, Clients clients, PasswordCheck passwords, Browsers browsers)
    implements Page {

  @Override
  public void get(Visit visit) throws IOException {
    show(visit, 200, Next.of(visit).get("login_hint"), "");
  }

  @Override
  public void post(Visit visit) throws IOException {
    String login = visit.parameter("username").strip();
    PasswordCheck.Result result;
    try {
      result = passwords.check(visit, login, visit.parameter("password"));
    } catch (Passwords.Busy busy) {
      visit.response().setHeader("Retry-After", "5");
      show(visit, 503, login, "Many people are signing in right now. Try again in a moment.");
      return;
    }
    if (result instanceof PasswordCheck.Accepted accepted) {
      passwords.rememberBrowser(visit, accepted.user());
      browsers.signIn(visit, realm.evidence(accepted.user(), "pwd"));
      visit.redirect(Next.of(visit).afterSignIn().url(realm));
    } else if (result instanceof PasswordCheck.Throttled throttled) {
      show(visit, 429, login, visit.tooManyAttempts(throttled.retryAfter()));
    } else if (result instanceof PasswordCheck.Held) {
      show(
          visit,
          403,
          login,
          "This account has changed, and an administrator must confirm whose it is.");
    } else {
      show(visit, 401, login, "The username or password is not right.");
    }
  }

  private void show(Visit visit, int status, String login, String error) throws IOException {
    Next next = Next.of(visit);
    String destination =
        clients
            .destination(next.get("client_id"), next.get("redirect_uri"))
            .orElse(realm.issuer().origin().authority());
    List<Message.Link> upstreams =
        realm.idp().upstreams().stream()
            .map(
                upstream ->
                    new Message.Link(
                        upstream.label(),
                        Queries.append(
                            realm.url(Endpoints.UPSTREAM),
                            ImmutableMap.of("name", upstream.name(), "next", next.text()))))
            .toList();
    visit.page(status, new SignInForm(visit.form(), destination, login, error, upstreams));
  }
}
