package dev.gatehouse.config.idp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.ConfigurationFixture;
import dev.gatehouse.config.problems.Problem;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProviderWarningsTest extends ConfigurationFixture {

  private List<Problem> originWarnings(String url, String idp) throws Exception {
    return files
        .load(
            """
            users: []
            applications:
              - {name: a, url: "%s", upstream: "http://a", unmatched: signed-in}
              - {name: b, url: "https://b.test", upstream: "http://b", unmatched: signed-in}
            %s
            """
                .formatted(url, idp))
        .warnings();
  }

  @ParameterizedTest
  @CsvSource({
    "https://shop.example.com, https://login.example.com",
    "https://shop.co.uk, https://login.shop.co.uk",
    "https://shop.github.io, https://login.shop.github.io",
    "https://shop.test:8443, https://login.shop.test:8443",
    "https://login.example.org, https://login.login.example.org",
    "http://localhost:8080, http://login.localhost:8080",
    "http://shop.localhost, http://login.localhost",
    "http://127.0.0.1:8080, http://login.localhost:8080",
    "https://192.0.2.1, https://login.example.com",
    "https://[2001:db8::1], https://login.example.com",
    "https://nas, https://login.example.com",
    "https://nas.local, https://login.example.com"
  })
  void theDefaultIssuerGetsOneThatSuggestsAHostWhichEndsIt(String url, String suggested)
      throws Exception {
    assertThat(originWarnings(url, ""))
        .singleElement()
        .asString()
        .contains(":2:1:", "with application \"a\"", "could catch passwords;")
        .endsWith("idp.issuer, like " + suggested + "/oauth");
    assertThat(originWarnings(url, "idp: {issuer: \"" + suggested + "/oauth\"}")).isEmpty();
  }

  @Test
  void anIssuerOnAnyApplicationsOriginGetsOne() throws Exception {
    assertThat(originWarnings("https://a.test", "idp: {issuer: \"https://B.test:443/x/oauth\"}"))
        .singleElement()
        .asString()
        .contains(":5:7:", "share https://b.test with application \"b\"");
  }

  @Test
  void overPlainHttpItSaysThatThePagesAreOpenToScripts() throws Exception {
    assertThat(originWarnings("http://a.test", ""))
        .singleElement()
        .asString()
        .contains("over plain http, use people's accounts");
  }
}
