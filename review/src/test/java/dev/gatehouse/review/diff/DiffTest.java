package dev.gatehouse.review.diff;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.review.Policy;
import dev.gatehouse.review.access.WhoCan;
import dev.gatehouse.review.suite.Report;
import dev.gatehouse.review.suite.Suite;
import dev.gatehouse.review.suite.SuiteReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiffTest {
  @TempDir Path directory;

  private Policy policy(String subcomponents) throws Exception {
    return Policy.of(
        SettingsLoader.loadRules(
            Files.writeString(
                directory.resolve("policy.yaml"),
                """
        applications: [{name: s, url: "http://s.test", upstream: "http://127.0.0.1:1", subcomponents: [%s]}]
        users: [{login: bob, password: "${HASH}"}]
        """
                    .formatted(subcomponents)),
            Map.of()),
        List.of());
  }

  private String diff(String old, String next) throws Exception {
    return DiffText.plain(Diff.between(policy(old), policy(next)));
  }

  private static String groups(int count) {
    return IntStream.range(0, count).mapToObj(n -> "g" + n).toList().toString();
  }

  @Test
  void aNameThatMovesToAnotherSegmentIsNoticed() throws Exception {
    String rule = "{name: d, prefix: \"/d/%s\", allow: {when: \"params.owner == user.login\"}}";
    assertThat(diff(rule.formatted("{owner}/{id}"), rule.formatted("{id}/{owner}")))
        .contains("Gained", "Lost");
  }

  @Test
  void aChangeThatNeedsThreeNamesIsFoundOrLeftOpen() throws Exception {
    String rules =
        "{name: d, prefix: /d, allow: {groups: %s}%s}, {name: p, pattern: d, allow: {groups: [p]}}";
    String deny = ", deny: {groups: [c]}";
    assertThat(diff(rules.formatted(groups(9), deny), rules.formatted(groups(9), "")))
        .contains("group c and group g0 and group p");
    Diff tooMany =
        Diff.between(
            policy(rules.formatted(groups(40), deny)), policy(rules.formatted(groups(40), "")));
    assertThat(tooMany.changed()).isTrue();
    assertThat(tooMany.open()).singleElement().asString().contains("too many");
  }

  @Test
  void aPrefixIsToldWithWhatIsCutOutOfIt() throws Exception {
    String rules =
        "{name: docs, prefix: /docs, allow: %s}, {name: edit, prefix: \"/docs/{id}/edit\", allow: signed-in}";
    assertThat(diff(rules.formatted("signed-in"), rules.formatted("anyone")))
        .contains("/docs and below (docs), but for /docs/*/edit", "Paths become public.");
  }

  @Test
  void aPatternThatIsFoundOnlyInTheExampleGivesNoCertainty() throws Exception {
    String docs = "{name: docs, prefix: /docs, allow: signed-in}";
    assertThat(
            Diff.between(
                    policy(docs),
                    policy(docs + ", {name: top, pattern: ^/docs$, allow: {groups: [a]}}"))
                .changes())
        .isNotEmpty()
        .noneMatch(AccessChange::certain);
  }

  @Test
  void whoCanNamesCombinationsAndTheDeniesThatCutIntoThem() throws Exception {
    assertThat(
            WhoCan.to(
                policy(
                    "{name: d, prefix: /d, allow: {groups: [a]}, deny: {groups: [c]}}, {name: p, pattern: d, allow: {groups: [p]}}"),
                "GET",
                "/d",
                null,
                null))
        .containsExactly(
            new WhoCan("several", "group a and group p", "full", List.of(), List.of("group c")));
  }

  @Test
  void aTestDoesNotTakeAMissingSecondFactorForADenial() throws Exception {
    Policy policy =
        policy(
            "{name: admin, prefix: /admin, allow: {when: \"user.claims.sub != ''\"}, mfa: true}");
    Suite suite =
        SuiteReader.read(
            Files.writeString(directory.resolve("test.yaml"), "cases: [{request: GET /admin}]"),
            policy,
            Map.of(),
            Instant.EPOCH);
    assertThat(Report.of(policy, List.of(suite)).text())
        .contains("bob: expected deny, got second_factor_needed");
  }
}
