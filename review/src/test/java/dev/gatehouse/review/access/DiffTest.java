package dev.gatehouse.review.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.load.SettingsLoader;
import dev.gatehouse.review.Policy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiffTest {
  @TempDir Path directory;

  private Policy policy(String application, String rest) throws Exception {
    String yaml =
        """
        applications: [{name: a, url: "https://a.test", upstream: "http://a", %s}]
        sign-in: {issuer: "https://login.test", client-id: x}
        decision-points: {pdp: {authzen: {url: "https://pdp.test"}}}
        %s
        """
            .formatted(application, rest);
    return Policy.of(
        SettingsLoader.loadRules(Files.writeString(directory.resolve("a.yaml"), yaml), Map.of()),
        List.of());
  }

  private String diff(String old, String next) throws Exception {
    return DiffText.plain(
        Diff.between(
            policy("subcomponents: [" + old + "]", ""),
            policy("subcomponents: [" + next + "]", "")));
  }

  @Test
  void aRenameOrAReorderChangesNothingEvenWithOpenConditions() throws Exception {
    String one =
        "{name: a, prefix: /a, allow: {when: \"now.getHours() < 9\"}, decision-point: pdp}";
    String two = "{name: b, pattern: x, allow: [{groups: [g]}, {networks: [10.0.0.0/8]}]}";
    assertThat(diff(one + "," + two, two + "," + one.replace("name: a", "name: c")))
        .isEqualTo("Access does not change.");
  }

  @Test
  void aNewDenyIsFoundForThoseInBothGroups() throws Exception {
    assertThat(
            diff(
                "{name: a, allow: {groups: [g]}}",
                "{name: a, allow: {groups: [g]}, deny: {groups: [h], methods: [POST]}}"))
        .contains("- POST: group g and group h\n");
  }

  @Test
  void aNarrowerNetworkOrADecisionPointIsOnlyALossAndOpen() throws Exception {
    assertThat(
            diff(
                "{name: a, allow: {networks: [10.0.0.0/8]}}",
                "{name: a, allow: {networks: [10.1.0.0/16]}}"))
        .startsWith("Lost")
        .contains("open: depends on the address (10.0.0.0/8, 10.1.0.0/16)");
    assertThat(
            diff("{name: a, allow: signed-in}", "{name: a, allow: signed-in, decision-point: pdp}"))
        .startsWith("Lost")
        .contains("the decision point pdp");
  }

  @Test
  void aPatternIsOpenOnlyWhereItCouldBeFound() throws Exception {
    String rules =
        "{name: a, prefix: /a, allow: signed-in}, {name: b, prefix: /b, allow: signed-in}";
    assertThat(diff(rules, rules + ", {name: p, pattern: \"^/a/.*x\", deny: signed-in}"))
        .contains("/a and below", "open: only in paths that match ^/a/.*x")
        .doesNotContain("/b");
  }

  @Test
  void aDecisionPointSeesRolesSoAChangedRoleIsOpenThere() throws Exception {
    String rules = "subcomponents: [{name: a, allow: signed-in, decision-point: pdp}]";
    assertThat(
            Diff.between(
                    policy(rules, "roles: {r: {groups: [g]}}"),
                    policy(rules, "roles: {r: {groups: [h]}}"))
                .changed())
        .isTrue();
  }

  @Test
  void aSettingThatDecidesWhoCountsIsLeftOpen() throws Exception {
    Diff diff =
        Diff.between(
            policy("unmatched: signed-in", ""),
            policy("unmatched: signed-in, bearer: {audience: x}", ""));
    assertThat(diff.changed()).isTrue();
    assertThat(diff.open()).singleElement().asString().contains("\"bearer\" of a");
  }
}
