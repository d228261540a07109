package dev.gatehouse.review.diff;

import static dev.gatehouse.review.ExamplePolicies.withKeys;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.review.ExamplePolicies;
import dev.gatehouse.review.Policy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingChangesTest {
  private static final Policy PLAIN = withKeys("unmatched: deny", "");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      server: {trusted-proxies: [10.0.0.1]}                                           | server.trusted-proxies has changed
      idp: {mfa: always}                                                              | idp.mfa has changed
      idp: {clients: [{id: job, secret: "${HASH}", grants: [client_credentials]}]}    | idp.clients has changed
      console: {allow: {users: [bob]}, application: s}                                | The hosts that serve the console
      visibility: [{name: v, type: person, for: signed-in, mask: {name: x}}]          | The visibility filters have changed
      """)
  void aSectionThatDecidesWhoCountsAsWhatIsLeftOpen(String section, String told) {
    Settings next = withKeys("unmatched: deny", section).settings();
    assertThat(SettingChanges.between(PLAIN.settings(), next))
        .singleElement()
        .asString()
        .startsWith(told);
    assertThat(SettingChanges.between(next, withKeys("unmatched: deny", section).settings()))
        .as("loaded again")
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      bearer: {audience: s}                               | "bearer" of s has changed
      allow-encoded-slash: true                           | "allow-encoded-slash" of s has changed
      routes: [{path: /a, upstream: "http://a.test"}]     | The routes or upstreams of s have changed
      """)
  void aKeyThatDecidesWhatReachesTheRulesIsLeftOpen(String key, String told) {
    Application next = withKeys(key, "").guarded().get(0);
    assertThat(SettingChanges.between(PLAIN.guarded().get(0), next))
        .singleElement()
        .asString()
        .startsWith(told);
    assertThat(SettingChanges.between(next, withKeys(key, "").guarded().get(0)))
        .as("loaded again")
        .isEmpty();
  }

  @Test
  void whatHasNoBearingOnAccessIsNotTold() {
    assertThat(
            SettingChanges.between(
                PLAIN.settings(),
                withKeys("unmatched: deny", "cache: {rbac: 1m}\naudit: {decisions: none}")
                    .settings()))
        .isEmpty();
  }

  @Test
  void anotherProviderAndOtherClaimsAreBothTold() {
    String file =
        "applications: [{name: s, url: 'http://s.test', upstream: 'http://backend.test'}]\nsign-in: {client-id: c, %s}";
    assertThat(
            SettingChanges.between(
                ExamplePolicies.policy(file.formatted("issuer: 'https://a.test'")).settings(),
                ExamplePolicies.policy(
                        file.formatted("issuer: 'https://b.test', claims: {groups: teams}"))
                    .settings()))
        .map(told -> told.substring(0, told.indexOf(" has changed")))
        .containsExactly("The identity provider", "sign-in.claims");
  }
}
