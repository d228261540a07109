package dev.gatehouse.e2e.provider;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.gateway.testing.FakeProvider;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.time.Instant;
import java.util.Map;
import org.springframework.web.util.HtmlUtils;

/** The ways into the shop, for a test about who gets in. */
record Browser(Visitor http, FakeProvider outside) {

  /** The last page after a password, typed at the provider. */
  Reply withPassword(String login, String password) throws IOException {
    return follow(http.submitPassword(http.navigate(App.SHOP + "/"), login, password));
  }

  /** The last page after signing in at the upstream {@code social}. */
  Reply withOutsideAccount(String subject, String email) throws IOException {
    String button =
        Phone.all("href=\"([^\"]*)\">Sign in with social", http.navigate(App.SHOP + "/").body())
            .get(0);
    return comeBack(http.get(HtmlUtils.htmlUnescape(button)), subject, email);
  }

  /** Goes on with a recovery code if the page asks for a second factor. */
  Reply withCode(Reply page, String code) throws IOException {
    return asksForFactor() ? follow(http.submit(page, "code=" + code)) : page;
  }

  boolean asksForFactor() {
    return http.location().contains("/ui/mfa");
  }

  void connect(String subject) throws IOException {
    assertThat(
            comeBack(http.submit(http.navigate(App.ACCOUNT), "connect=social"), subject, "").body())
        .contains("Disconnect");
  }

  Phone enrol(Instant now) throws Exception {
    return Phone.enrol(http, http.navigate(App.ISSUER + "/v2/ui/enrol"), now);
  }

  private Reply comeBack(Reply leaving, String subject, String email) throws IOException {
    outside.json("/userinfo", 200, Map.of("sub", subject));
    return follow(
        outside.answer(
            http,
            leaving.header("Location"),
            token ->
                outside.sign(
                    token.subject(subject).claim("email", email).claim("email_verified", true)),
            Map.of()));
  }

  private Reply follow(Reply reply) throws IOException {
    return http.follow(reply, next -> false);
  }
}
