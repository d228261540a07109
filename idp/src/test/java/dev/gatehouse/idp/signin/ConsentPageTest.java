package dev.gatehouse.idp.signin;

import static dev.gatehouse.idp.TestProvider.REDIRECT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.idp.TestBrowser;
import dev.gatehouse.idp.TestClient;
import dev.gatehouse.idp.TestProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ConsentPageTest {
  @RegisterExtension
  static final TestProvider provider =
      new TestProvider(
          """
          idp: {clients: [{id: blog, name: "<b>Blog</b>", consent: true, redirect-uris: ["${REDIRECT}"]}]}
          """);

  private final TestClient blog = provider.client("blog");
  private final String request = blog.authorize("openid");
  private final TestBrowser person = provider.signedIn(provider.newPerson());

  @Test
  void thePageNamesTheClientAndItsScopesAndCannotBeSkipped() {
    assertThat(person.navigate(request).body()).contains("&lt;b&gt;Blog", "Know who you are");
    assertThat(person.get(request + "&prompt=none").location()).contains("error=consent_required");
    assertThat(person.get(person.get(request).location() + "&answer=allow").body())
        .contains("Allow access?");
  }

  @Test
  void aRefusalGoesBackToTheClientAndGivesNothing() {
    assertThat(person.press(request, "answer", "deny").location())
        .startsWith(REDIRECT + "?error=access_denied");
    assertThat(person.navigate(request).body()).contains("Allow access?");
  }

  @Test
  void consentIsAskedOnceForEachPersonAndScopeUnlessTheClientAsksAgain() {
    assertThat(person.press(request, "answer", "allow").location()).startsWith(REDIRECT + "?code=");

    assertThat(blog.tokensFor(person, "openid").status()).isEqualTo(200);
    assertThat(person.navigate(blog.authorize("openid email")).body())
        .contains("See your e-mail address");
    assertThat(person.navigate(request + "&prompt=consent").body()).contains("Allow access?");
    assertThat(provider.signedIn(provider.newPerson()).navigate(request).body())
        .contains("Allow access?");
  }

  @Test
  void thePageLeadsOnlyToARegisteredAddress() {
    String page = person.get(request).location();

    assertThat(page).contains("/consent?", "back");
    assertThat(person.navigate(page.replace("back", "elsewhere")).status()).isEqualTo(400);
  }
}
