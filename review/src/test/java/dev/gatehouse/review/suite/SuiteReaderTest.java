package dev.gatehouse.review.suite;

import static dev.gatehouse.review.ExamplePolicies.shop;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.net.InetAddresses;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.review.explain.DescribedRequest;
import dev.gatehouse.review.explain.Requester;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SuiteReaderTest {
  @TempDir Path directory;

  private Suite read(String yaml) throws Exception {
    return SuiteReader.read(
        Files.writeString(directory.resolve("bad.yaml"), yaml), shop(), Map.of(), Instant.EPOCH);
  }

  @Test
  void withoutPeopleEveryUserAndTheAnonymousTakePart() throws Exception {
    assertThat(read("cases: [{request: GET /}]").people())
        .containsOnlyKeys("anonymous", "alice", "bob", "carol", "dave", "erin");
  }

  @Test
  void peopleCanBeListedOrDescribed() throws Exception {
    assertThat(read("people: [bob]\ncases: [{request: GET /}]").people())
        .containsOnlyKeys("anonymous", "bob");
    assertThat(
            read("people: {boss: {login: alice, groups: [x], attributes: {site: [a, b]}, mfa: true}}\ncases: [{request: GET /}]")
                .people())
        .containsEntry(
            "boss",
            new Requester(
                "alice",
                List.of("x"),
                Map.of("site", List.of("a", "b")),
                Map.of(),
                true,
                null,
                Set.of()));
  }

  @Test
  void signedInLeavesOutTheAnonymousAndTheDisabled() throws Exception {
    assertThat(read("cases: [{request: GET /, allow: signed-in}]").cases().get(0).allowed())
        .containsExactlyInAnyOrder("alice", "bob", "carol", "dave");
  }

  @Test
  void eachRequestIsACaseWithItsOwnLine() throws Exception {
    List<Suite.Case> cases =
        read("""
        cases:
          - request:
              - get /a
              - POST /b
            ip: 10.0.0.1
            at: 2026-03-02
            headers: {X-Tenant: north}
        """)
            .cases();
    assertThat(cases).extracting(Suite.Case::line).containsExactly(3, 4);
    assertThat(cases.get(0).request())
        .isEqualTo(
            new DescribedRequest(
                "GET",
                "/a",
                Map.of("X-Tenant", "north"),
                InetAddresses.forString("10.0.0.1"),
                Instant.parse("2026-03-02T00:00:00Z")));
  }

  @Test
  void everyMistakeIsToldAtOnceWithItsPlace() {
    assertThatThrownBy(
            () ->
                read(
                    "cases:\n  - {request: \"GET http://other.test/\", allow: [alise], reasons: {bob: granted}}\n"))
        .isInstanceOf(InvalidConfigurationException.class)
        .hasMessageContainingAll(
            "bad.yaml:2:", "No application", "did you mean \"alice\"", "contradicts");
  }

  @Test
  void aUrlThatReachesNoRuleIsAcceptedIfThatIsExpected() throws Exception {
    assertThat(
            read("cases: [{request: \"GET http://other.test/\", reasons: {anyone: unknown_host}}]")
                .cases()
                .get(0)
                .reasons())
        .containsEntry("bob", "unknown_host");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {cases: [{request: /a}]}                                          | write a method and a URL
      {cases: [{request: GET /, alow: [bob]}]}                          | unknown key "alow"
      {cases: [{request: GET /, reasons: {bob: nope}}]}                 | nope
      {cases: [{request: GET /}], people: [nobody]}                     | nobody has the login
      {cases: [{request: GET /}], people: {anyone: {login: bob}}}       | has a meaning of its own
      {people: [bob]}                                                   | cases
      """)
  void aMistakeIsRefused(String yaml, String message) {
    assertThatThrownBy(() -> read(yaml))
        .isInstanceOf(InvalidConfigurationException.class)
        .hasMessageContaining(message);
  }
}
