package dev.gatehouse.e2e.provider;

import static dev.gatehouse.e2e.provider.App.ACCOUNT;
import static dev.gatehouse.e2e.provider.App.ISSUER;
import static dev.gatehouse.e2e.provider.App.SHOP;
import static dev.gatehouse.e2e.provider.App.error;
import static dev.gatehouse.e2e.provider.App.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.config.keys.PasswordHash;
import dev.gatehouse.config.users.User;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Crowd;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import dev.gatehouse.idp.password.Passwords;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class PeopleIT extends OnEachStore {
  private static final String PASSWORD_PAGE = ISSUER + "/v2/ui/password";
  private static final String NEW = "a new pässword";

  private final String login = newPerson();
  private final App wiki = app("wiki");

  private static int statusOfSignIn(String login, String password) throws IOException {
    Visitor visitor = product.visitor();
    return visitor.submitPassword(visitor.navigate(ACCOUNT), login, password).status();
  }

  @Test
  void anInvitationSetsAPassword() throws Exception {
    assertThat(press(product.visitor(), admin.invite(login), "password", NEW, "again", NEW).body())
        .contains("Your password is set");
    assertThat(statusOfSignIn(login, NEW)).isEqualTo(303);
  }

  @Test
  void changingAPasswordNeedsTheCurrentOneAndEndsEverythingElse() throws Exception {
    Visitor person = signedIn(login);
    Visitor other = signedIn(login);
    other.navigate(SHOP + "/");
    Reply tokens = wiki.tokensFor(other, "openid offline_access");
    assertThat(
            press(person, PASSWORD_PAGE, "current", "wrong", "password", NEW, "again", NEW)
                .status())
        .isEqualTo(401);
    assertThat(
            press(person, PASSWORD_PAGE, "current", Product.PASSWORD, "password", NEW, "again", NEW)
                .status())
        .isEqualTo(200);
    assertThat(person.get(ACCOUNT).status()).isEqualTo(200);
    assertThat(other.get(SHOP + "/").status()).isEqualTo(401);
    assertThat(error(wiki.refresh(tokens))).isEqualTo("invalid_grant");
    assertThat(statusOfSignIn(login, Product.PASSWORD)).isEqualTo(401);
  }

  @Test
  void aDisabledPersonLosesEverythingAndGetsNoneOfItBack() throws Exception {
    Visitor person = signedIn(login);
    person.navigate(SHOP + "/");
    Reply tokens = wiki.tokensFor(person, "openid offline_access");
    String bearer = "Authorization: Bearer " + text(tokens, "access_token");
    assertThat(wiki.http().get(SHOP + "/", bearer).status()).isEqualTo(200);
    String invitation = admin.invite(login);
    admin.change(login, user -> user.withDisabled(true));
    await()
        .until(
            () ->
                wiki.http().get(SHOP + "/", bearer).status() == 401
                    && store.number("SELECT count(*) FROM logouts") == 0);
    assertThat(statusOfSignIn(login, Product.PASSWORD)).isEqualTo(401);
    admin.change(login, user -> user.withDisabled(false));
    assertThat(statusOfSignIn(login, Product.PASSWORD)).isEqualTo(303);
    assertThat(person.navigate(SHOP + "/").body()).contains("name=\"password\"");
    assertThat(error(wiki.refresh(tokens))).isEqualTo("invalid_grant");
    assertThat(person.navigate(invitation).status()).isEqualTo(400);
    assertThat(wiki.http().get(SHOP + "/", bearer).status()).isEqualTo(401);
  }

  @Test
  void aPersonEndsTheirOwnSessionsAndApplicationsAndNobodyElses() throws Exception {
    Visitor person = signedIn(login);
    Visitor other = signedIn(login);
    other.navigate(SHOP + "/");
    Reply tokens = wiki.tokensFor(person, "openid");
    String id =
        Phone.all("name=\"end-session\" value=\"([^\"]*)\"", person.navigate(ACCOUNT).body())
            .get(0);
    press(signedIn(newPerson()), ACCOUNT, "end-session", id);
    assertThat(other.get(SHOP + "/").status()).isEqualTo(200);
    press(person, ACCOUNT, "end-session", id);
    assertThat(other.get(SHOP + "/").status()).isEqualTo(401);
    press(person, ACCOUNT, "revoke", "wiki");
    assertThat(error(wiki.refresh(tokens))).isEqualTo("invalid_grant");
  }

  @Test
  void theNextHolderOfALoginInheritsNoTokenAndNoFactor() throws Exception {
    Visitor person = signedIn(login);
    enrol(person);
    String bearer =
        "Authorization: Bearer " + text(wiki.tokensFor(person, "openid"), "access_token");
    admin.remove(login);
    admin.add(
        User.blank(login, Set.of()).withPassword(new PasswordHash("{bcrypt}" + Product.HASH)));
    assertThat(signedIn(login).navigate(SHOP + "/pay").body()).contains("Add a second factor");
    assertThat(wiki.http().get(SHOP + "/", bearer).status()).isEqualTo(401);
  }

  @Test
  void aChangeOfPasswordThatAnAdminOvertakesIsLost() throws Exception {
    Visitor person = signedIn(login);
    Reply form = person.navigate(PASSWORD_PAGE);
    long checks = checksOfPassword();
    // While this transaction is open, the change passes its checks and then waits.
    Future<Reply> change =
        store.exclusively(
            () -> {
              Future<Reply> begun =
                  Crowd.start(
                          1,
                          () ->
                              person.submit(
                                  form,
                                  App.form(
                                      "current", Product.PASSWORD, "password", NEW, "again", NEW)))
                      .get(0);
              await().pollInterval(Duration.ofMillis(10)).until(() -> checksOfPassword() > checks);
              admin.change(
                  login,
                  user -> user.withPassword(new PasswordHash(Passwords.hash("the admin's"))));
              return begun;
            });
    assertThat(change.get().status()).isEqualTo(409);
    assertThat(statusOfSignIn(login, "the admin's")).isEqualTo(303);
  }

  private long checksOfPassword() {
    return product.providerEvents().stream().filter(event -> login.equals(event.person())).count();
  }

  @Test
  void signingInAsSomeoneElseEndsTheBrowsersEarlierSession() throws Exception {
    Visitor browser = signedIn(login);
    browser.navigate(SHOP + "/");
    follow(
        browser,
        browser.submitPassword(
            browser.navigate(wiki.authorize("openid") + "&prompt=login"),
            newPerson(),
            Product.PASSWORD));

    await().until(() -> browser.get(SHOP + "/").status() == 401);
  }

  @Test
  void anInvitationSetsAPasswordOnceAndOnlyTheLatestCounts() throws Exception {
    String replaced = admin.invite(login);
    String link = admin.invite(login);
    Visitor guest = product.visitor();
    assertThat(guest.navigate(replaced).status()).isEqualTo(400);
    assertThat(press(guest, link, "password", "short", "again", "short").body())
        .contains("8 to 1024");
    assertThat(press(guest, link, "password", NEW, "again", NEW + "!").body()).contains("differ");
    assertThat(press(guest, link, "password", "abababab", "again", "abababab").body())
        .contains("too easy");
    Reply form = guest.navigate(link);
    assertThat(guest.submit(form, App.form("password", NEW, "again", NEW)).body())
        .contains("Your password is set");
    assertThat(
            guest
                .submit(form, App.form("password", "another one", "again", "another one"))
                .status())
        .isEqualTo(400);
    assertThat(statusOfSignIn(login, NEW)).isEqualTo(303);
    String late = admin.invite(login);
    product.pass(Duration.ofDays(4));
    assertThat(guest.navigate(late).status()).isEqualTo(400);
  }

  @Test
  void aPersonEndsAllTheirOtherSessionsAtOnce() throws Exception {
    Visitor person = signedIn(login);
    Visitor other = signedIn(login);
    press(person, ACCOUNT, "end-others", "yes");

    assertThat(List.of(person.get(ACCOUNT), other.get(ACCOUNT)))
        .extracting(reply -> reply.status() == 200)
        .containsExactly(true, false);
  }
}
