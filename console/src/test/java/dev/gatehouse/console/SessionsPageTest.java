package dev.gatehouse.console;

import static dev.gatehouse.console.ExampleSite.EXTERNAL;
import static dev.gatehouse.console.ExampleSite.MARKUP;
import static dev.gatehouse.console.ExampleSite.SETTINGS;
import static dev.gatehouse.console.ExampleSite.among;
import static dev.gatehouse.console.ExampleSite.frame;
import static dev.gatehouse.console.ExampleSite.html;
import static dev.gatehouse.console.ExampleSite.session;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class SessionsPageTest {
  private static final GatewayState.Sessions LIVE =
      among(
          session("bob", "s1", "http://hr.test", 30),
          session("bob", "s1", "http://shop.test", 10),
          session("bob", "s2", "http://shop.test", 20),
          session(MARKUP, null, "http://shop.test", 0));

  private static SessionsPage page(String search) {
    return SessionsPage.of(frame("sessions?q=" + search), SETTINGS, LIVE);
  }

  @Test
  void oneSignInIsOneRowWithItsApplicationsAndTheNewestComesFirst() {
    assertThat(page("bob").rows().items())
        .extracting(row -> row.first().providerSession(), SessionsPage.Row::origins)
        .containsExactly(
            tuple("s2", List.of("http://shop.test")),
            tuple("s1", List.of("http://shop.test", "http://hr.test")));
  }

  @Test
  void anApplicationsAddressCanBeSearchedFor() {
    assertThat(page("HR.test").rows().total()).isOne();
  }

  @Test
  void onlyASignInWithAnIdCanBeEndedAlone() {
    assertThat(html("sessions", page("hr")))
        .contains(
            "<strong>bob",
            "name=\"_csrf\" value=\"form-token\"",
            "name=\"sid\" value=\"s1\"",
            ">End<");
    assertThat(html("sessions", page("img")))
        .contains("<strong>&lt;img", ">End all of theirs<")
        .doesNotContain(">End<");
  }

  @Test
  void aListThatReachesItsBoundSaysSo() {
    GatewayState.Sessions endless =
        (filter, most) -> Collections.nCopies(most, session("bob", "s1", "http://shop.test", 0));
    assertThat(html("sessions", SessionsPage.of(frame("sessions"), SETTINGS, endless)))
        .contains("There are more");
    assertThat(page("").cut()).isFalse();
  }

  @Test
  void anExternalProvidersOwnSessionIsSaidToStay() {
    assertThat(html("sessions", SessionsPage.of(frame("sessions"), EXTERNAL, LIVE)))
        .contains("does not end it at your identity provider");
  }
}
