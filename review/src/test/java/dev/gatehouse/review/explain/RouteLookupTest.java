package dev.gatehouse.review.explain;

import static dev.gatehouse.review.ExamplePolicies.SHOP;
import static dev.gatehouse.review.ExamplePolicies.policy;
import static dev.gatehouse.review.ExamplePolicies.withKeys;
import static dev.gatehouse.review.explain.Explanations.explain;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RouteLookupTest {
  private static Explanation.Forwarding forwarding(String routes, String login, String url) {
    return explain(withKeys("unmatched: anyone, routes: [" + routes + "]", ""), login, url)
        .forwarding();
  }

  private static Explanation.Forwarding through(String filters, String url) {
    return forwarding(
        "{path: /a, upstream: \"http://a.test\", filters: [" + filters + "]}", "bob", url);
  }

  @ParameterizedTest
  @CsvSource({
    "/a/b/c?q=1, http://b.test/inner/c?q=1",
    "/a/c, http://a.test/a/c",
    "/ab, http://backend.test/ab"
  })
  void theRouteWithTheMostMatchingSegmentsWins(String url, String upstream) {
    assertThat(
            forwarding(
                    "{path: /a, upstream: \"http://a.test\"}, {path: /a/b, upstream: \"http://b.test/inner\"}",
                    "bob",
                    url)
                .urls())
        .containsExactly(upstream);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      "StripPrefix=1"                         | /b/c
      "StripPrefix=5"                         | /
      "StripPrefix=1", "PrefixPath=/p"        | /p/b/c
      "SetPath=/fixed"                        | /fixed
      "RewritePath=/a/(?<rest>.*), /r/$1"     | /r/b/c
      """)
  void filtersChangeThePathInTheirOrder(String filters, String path) {
    assertThat(through(filters, "/a/b/c?q=1").urls())
        .containsExactly("http://a.test" + path + "?q=1");
  }

  @Test
  void aHeadersValueIsNotShown() {
    assertThat(through("\"AddRequestHeader=X-Key, hush\"", "/a").filters())
        .containsExactly("AddRequestHeader X-Key");
  }

  @Test
  void aRedirectReachesNoUpstream() {
    Explanation.Forwarding forwarding = through("\"RedirectTo=302, https://new.test/\"", "/a");
    assertThat(forwarding.urls()).isEmpty();
    assertThat(forwarding.headers()).isEmpty();
  }

  @Test
  void identityHeadersAreOnlyForSomeoneSignedInAndNeverEmpty() {
    assertThat(forwarding("", "bob", "/").headers())
        .contains(entry("eid_user", "bob"), entry("X-Forwarded-Groups", "sales"))
        .doesNotContainKeys("X-Forwarded-Email", "X-Gatehouse-Assertion");
    assertThat(forwarding("", "", "/").headers())
        .containsOnly(
            entry("X-Forwarded-For", "203.0.113.1"),
            entry("X-Real-IP", "203.0.113.1"),
            entry("X-Forwarded-Proto", "http"),
            entry("X-Forwarded-Host", "s.test"));
  }

  @Test
  void theConsoleIsForwardedNowhere() {
    Explanation said =
        explain(
            policy(SHOP + "console: {allow: {roles: [manager]}}"), "alice", "/.gatehouse/console");
    assertThat(said.allows()).isTrue();
    assertThat(said.forwarding()).isNull();
  }
}
