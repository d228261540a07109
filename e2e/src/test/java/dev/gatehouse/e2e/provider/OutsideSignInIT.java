package dev.gatehouse.e2e.provider;

import static dev.gatehouse.e2e.provider.App.ACCOUNT;
import static dev.gatehouse.e2e.provider.App.ISSUER;
import static dev.gatehouse.e2e.provider.App.SHOP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.springframework.web.util.HtmlUtils;

class OutsideSignInIT extends OnEachStore {
  private final String subject = UUID.randomUUID().toString();
  private final String login = newPerson();
  private final Visitor person = product.visitor();

  /** Presses a button on the sign-in page, and returns the request to the outside provider. */
  private static String leave(Visitor visitor, String name) throws IOException {
    String button =
        Phone.all("href=\"([^\"]*)\">Sign in with " + name, visitor.navigate(SHOP + "/").body())
            .get(0);
    return visitor.get(HtmlUtils.htmlUnescape(button)).header("Location");
  }

  private Reply comeBack(Visitor visitor, String request, Map<String, Object> claims)
      throws IOException {
    outside.json("/userinfo", 200, Map.of("sub", claims.getOrDefault("sub", subject)));
    return follow(
        visitor,
        outside.answer(
            visitor,
            request,
            token -> {
              token.subject(subject);
              claims.forEach(token::claim);
              return outside.sign(token);
            },
            Map.of()));
  }

  private Reply signInWith(String name, Map<String, Object> claims) throws IOException {
    Visitor visitor = product.visitor();
    return comeBack(visitor, leave(visitor, name), claims);
  }

  private Map<String, Object> email(Object verified) {
    return Map.of("email", login + "@example.com", "email_verified", verified);
  }

  @Test
  void anAccountCountsOnceItsPersonHasConnectedIt() throws Exception {
    assertThat(signInWith("plain", email(true)).body()).contains("not tied to anyone");
    Visitor owner = signedIn(login);
    String request = owner.submit(owner.navigate(ACCOUNT), "connect=plain").header("Location");
    assertThat(request).contains("code_challenge=", "nonce=");
    assertThat(comeBack(owner, request, Map.of()).body()).contains("Disconnect");
    assertThat(
            signInWith("plain", Map.of("email", "alice@example.com", "email_verified", true))
                .body())
        .isEqualTo("ok");
    assertThat(backend.last().get("eid_user")).isEqualTo(login);
    press(owner, ACCOUNT, "disconnect", outside.url());
    assertThat(signInWith("plain", Map.of()).status()).isEqualTo(403);
  }

  @Test
  void onlyAVerifiedAddressLinksAndOnlyTheFirstAccountWithIt() throws Exception {
    assertThat(signInWith("mailed", email(false)).status()).isEqualTo(403);
    assertThat(signInWith("mailed", Map.of("email", login + "@example.com")).status())
        .isEqualTo(403);
    assertThat(signInWith("mailed", email(true)).body()).isEqualTo("ok");
    assertThat(backend.last().get("eid_user")).isEqualTo(login);
    assertThat(
            signInWith(
                    "mailed",
                    Map.of(
                        "sub", "another", "email", login + "@example.com", "email_verified", true))
                .status())
        .isEqualTo(403);
    admin.change(login, user -> user.withDisabled(true));
    assertThat(signInWith("mailed", email(true)).body()).contains("disabled");
  }

  @Test
  void provisioningCreatesAPersonAndKeepsTheirGroupsCurrent() throws Exception {
    assertThat(
            signInWith("open", Map.of("teams", List.of("red"), "email", "boss@example.com")).body())
        .isEqualTo("ok");
    assertThat(backend.last().get("eid_user")).isEqualTo("open:" + subject);
    assertThat(backend.last().get("X-Forwarded-Groups")).isEqualTo("guests,red");
    assertThat(backend.last().get("X-Forwarded-Email")).isNullOrEmpty();
    signInWith("open", Map.of("teams", "blue"));
    assertThat(backend.last().get("X-Forwarded-Groups")).isEqualTo("guests,blue");
  }

  @Test
  void theAnswerMustBeForThisBrowserThisRequestAndThisProvider() throws Exception {
    for (Map<String, Object> wrong :
        List.<Map<String, Object>>of(
            Map.of("nonce", "x"),
            Map.of("aud", "x"),
            Map.of("iss", "http://other.test"),
            Map.of("exp", 1))) {
      assertThat(signInWith("open", wrong).status()).as(wrong.toString()).isEqualTo(503);
    }
    String request = leave(person, "open");
    Visitor victim = product.visitor();
    leave(victim, "open");
    assertThat(comeBack(victim, request, Map.of()).status()).isEqualTo(400);
    assertThat(
            comeBack(person, request.replace("upstream/open", "upstream/named"), Map.of()).status())
        .isEqualTo(400);
    assertThat(comeBack(person, request, Map.of()).body()).isEqualTo("ok");
    assertThat(comeBack(person, request, Map.of()).status()).isEqualTo(400);
  }

  @Test
  void anOutsideSignInIsOneFactor() throws Exception {
    comeBack(person, leave(person, "open"), Map.of("amr", List.of("mfa"), "acr", "mfa"));
    assertThat(person.navigate(SHOP + "/pay").body()).contains("Add a second factor");
  }

  @Test
  void anAccountHasOnePerson() throws Exception {
    for (String owner : List.of(login, newPerson())) {
      Visitor visitor = signedIn(owner);
      Reply end =
          comeBack(
              visitor,
              visitor.submit(visitor.navigate(ACCOUNT), "connect=plain").header("Location"),
              Map.of());
      assertThat(end.status()).isEqualTo(owner.equals(login) ? 200 : 403);
    }
    signInWith("plain", Map.of());
    assertThat(backend.last().get("eid_user")).isEqualTo(login);
  }

  @Test
  void aDemandForANewSignInIsPassedOnAndARefusalSignsNobodyIn() throws Exception {
    assertThat(signedIn(login).get(ISSUER + "/v2/ui/upstream?name=open").header("Location"))
        .contains("prompt=login");
    String request = leave(person, "open");
    assertThat(request).doesNotContain("prompt=");

    assertThat(
            person
                .get(
                    Visitor.parameter(request, "redirect_uri")
                        + "?error=access_denied&state="
                        + Visitor.parameter(request, "state"))
                .body())
        .contains("did not sign you in");
  }
}
