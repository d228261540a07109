package dev.gatehouse.config.grants;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.net.InetAddresses;
import dev.gatehouse.config.ConfigurationFixture;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.users.User;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.Reason;
import dev.gatehouse.policy.facts.Proof;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.path.Target;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GrantsReaderTest extends ConfigurationFixture {

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          {name: a, allow: manager} => not a grant
          {name: a, allow: {scopes: read}} => add "bearer"
          {name: a, allow: {}} => grant is empty
          {name: a, allow: {roles: []}} => empty list
          {name: a, allow: {roles: }} => has no value
          {name: a, allow: {role: [manager]}} => did you mean "roles"
          {name: a, allow: {x-roles: [manager]}} => unknown key
          {name: a, allow: {anyone: false}} => remove it
          {name: a, allow: {anyone: true, roles: manager}} => meaningless
          {name: a, allow: {methods: "GET POST"}} => not an HTTP method
          {name: a, allow: {networks: 10.0.0.0/33}} => from 0 to 32
          {name: a, allow: {networks: example.com}} => not an IP address
          {name: a, allow: {when: "user.logn == 'a'"}} => there is no user.logn
          {name: a, allow: {when: !has(user.attributes.a) true}} => YAML tag
          {name: a, allow: anyone, deny: {users: Alice}} => did you mean "alice"
          {name: a, allow: anyone, deny: {groups: SALES}} => did you mean "sales"
          """)
  void aBadGrantIsOneClearError(String subcomponents, String cause) throws Exception {
    assertThat(files.errorIn("    subcomponents: [" + subcomponents + "]")).contains(cause);
  }

  private static String granting(String grant) {
    return "idp: {issuer: 'https://login.test/oauth'}\n"
        + "applications: [{name: a, url: 'https://a.test', upstream: 'http://b.test', subcomponents: [{name: s, allow: "
        + grant
        + "}]}]";
  }

  @Test
  void peopleOnlyNarrowsAGrantAndCannotStandBesideAnyone() throws Exception {

    Settings settings =
        files.load(granting("{people-only: true, when: \"user.name == 'a' || true\"}"));
    Request request =
        new Request(
            "GET",
            Target.root(),
            Map::of,
            InetAddresses.forString("::1"),
            Instant.EPOCH,
            Proof.NONE);
    assertThat(Stream.of("ann", "client:job"))
        .map(
            login ->
                Decider.uncached(settings.roles())
                    .decide(
                        settings.applications().get(0).rules(),
                        request,
                        User.blank(login, Set.of()).person())
                    .decision()
                    .reason())
        .containsExactly(Reason.GRANTED, Reason.NO_GRANT);
    assertThat(files.errors(granting("{people-only: true, anyone: true}")))
        .singleElement()
        .asString()
        .contains("remove one of the two");
  }
}
