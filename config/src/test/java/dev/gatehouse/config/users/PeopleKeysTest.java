package dev.gatehouse.config.users;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.net.InetAddresses;
import dev.gatehouse.config.ConfigurationFiles;
import dev.gatehouse.config.Settings;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.Reason;
import dev.gatehouse.policy.facts.Proof;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.path.Target;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PeopleKeysTest {
  private static final String PROVIDER = "idp: {issuer: 'https://login.test/oauth'}\n";

  @TempDir Path directory;

  private static String users(String... entries) {
    return PROVIDER
        + "users:\n"
        + Stream.of(entries)
            .map(entry -> "  - {password: \"${HASH}\", " + entry + "}\n")
            .collect(Collectors.joining());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          login: a, id: e-1    | login: b, id: E-1 | an id stands for one person
          login: a, id: b      | login: b          | give them an id of their own
          login: a, id: 'client:x' | login: b      | an id is one line
          login: jos\u00e9     | login: jose\u0301 | how an accent is encoded
          """)
  void twoEntriesCannotBeOnePerson(String one, String other, String error) {
    assertThat(new ConfigurationFiles(directory).errors(users(one, other)))
        .singleElement()
        .asString()
        .contains(error);
  }

  @Test
  void loginsThatOnlyShareACapitalAreTwoPeople() throws Exception {
    Users users =
        new ConfigurationFiles(directory)
            .load(users("login: aydin, id: e-1", "login: ayd\u0131n"))
            .users();
    assertThat(users.find("AYDIN").person().id()).isEqualTo("e-1");
    assertThat(users.find("Ayd\u0131n").person().id()).isEqualTo("ayd\u0131n");
  }

  private static String granting(String grant) {
    return PROVIDER
        + "applications: [{name: a, url: 'https://a.test', upstream: 'http://b.test', subcomponents: [{name: s, allow: "
        + grant
        + "}]}]";
  }

  @Test
  void peopleOnlyNarrowsAGrantAndCannotStandBesideAnyone() throws Exception {
    ConfigurationFiles files = new ConfigurationFiles(directory);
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
