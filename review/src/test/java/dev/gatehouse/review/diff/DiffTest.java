package dev.gatehouse.review.diff;

import static dev.gatehouse.review.ExamplePolicies.SHOP;
import static dev.gatehouse.review.ExamplePolicies.policy;
import static dev.gatehouse.review.ExamplePolicies.shop;
import static dev.gatehouse.review.ExamplePolicies.withRules;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DiffTest {
  private static Diff diff(String old, String next) {
    return Diff.between(withRules(old), withRules(next));
  }

  private static String groups(int count) {
    return IntStream.range(0, count).mapToObj(n -> "g" + n).toList().toString();
  }

  @Test
  void rulesThatAreWrittenOtherwiseButDecideAlikeAreNoChange() {
    assertThat(Diff.between(shop(), policy(SHOP)).changed()).isFalse();
    assertThat(
            diff(
                    "{name: a, allow: {groups: [x, y]}}",
                    "{name: b, allow: [{groups: [y]}, {groups: [x]}]}")
                .changed())
        .isFalse();
  }

  @Test
  void whatBecomesPublicComesFirstThenGainsThenLosses() {
    String rules =
        "{name: a, prefix: /a, allow: %s}, {name: b, prefix: /b, allow: %s}, {name: c, prefix: /c, allow: %s}";
    assertThat(
            diff(
                    rules.formatted("{users: [bob]}", "{groups: [x]}", "signed-in"),
                    rules.formatted("{users: [bob], methods: [GET]}", "signed-in", "anyone"))
                .changes())
        .extracting(
            change -> change.places().get(0).after(), AccessChange::gain, AccessChange::anonymous)
        .containsExactly(tuple("c", true, true), tuple("b", true, false), tuple("a", false, false));
  }

  @Test
  void aPersonWhoJoinsAGroupGainsAloneAndIsStillSubjectToPatterns() {
    assertThat(
            Diff.between(shop(), shop("login: dave,", "login: dave, groups: [sales],")).changes())
        .singleElement()
        .satisfies(
            change -> {
              assertThat(change.people()).containsExactly("dave");
              assertThat(change.others()).isEmpty();
              assertThat(change.places())
                  .extracting(AccessChange.Place::path)
                  .containsExactly("/customers and below");
              assertThat(change.limitedBy()).containsExactly("delete");
            });
  }

  @Test
  void aGroupThatLeavesARoleLosesWithItsMembersInOneChange() {
    assertThat(Diff.between(shop(), shop("[sales, accounting]", "[accounting]")).changes())
        .filteredOn(AccessChange::certain)
        .extracting(AccessChange::gain, AccessChange::others, AccessChange::people)
        .containsExactly(tuple(false, List.of("group sales"), List.of("bob")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {methods: [PUT]}   | {methods: [PUT, GET]}  | GET
          {methods: [HEAD]}  | {methods: [GET]}       | GET (not HEAD)
          {methods: [GET]}   | signed-in              | any method but GET
          {groups: [x]}      | signed-in              | any method
          """)
  void onlyTheMethodsThatChangeAreNamed(String old, String next, String methods) {
    assertThat(diff("{name: a, allow: " + old + "}", "{name: a, allow: " + next + "}").changes())
        .extracting(AccessChange::methodsText)
        .containsExactly(methods);
  }

  @Test
  void anApplicationIsKnownByItsAddressAndFailingThatByItsName() {
    assertThat(Diff.between(shop(), shop("name: shop", "name: store")).changed()).isFalse();
    Diff moved = Diff.between(shop(), shop("http://shop.test", "http://store.test"));
    assertThat(moved.changes()).isEmpty();
    assertThat(moved.open()).contains("shop moves from http://shop.test to http://store.test.");
  }

  @Test
  void anApplicationThatIsRemovedIsLostToAll() {
    assertThat(Diff.between(shop(), withRules("")).changes())
        .isNotEmpty()
        .allMatch(change -> change.application().equals("shop") && !change.gain());
  }

  @Test
  void aNameThatMovesToAnotherSegmentIsNoticed() {
    String rule = "{name: d, prefix: \"/d/%s\", allow: {when: \"params.owner == user.login\"}}";
    assertThat(DiffText.plain(diff(rule.formatted("{owner}/{id}"), rule.formatted("{id}/{owner}"))))
        .contains("Gained", "Lost");
  }

  @Test
  void aChangeThatNeedsThreeNamesIsFoundOrLeftOpen() {
    String rules =
        "{name: d, prefix: /d, allow: {groups: %s}%s}, {name: p, pattern: d, allow: {groups: [p]}}";
    String deny = ", deny: {groups: [c]}";
    assertThat(
            DiffText.plain(diff(rules.formatted(groups(9), deny), rules.formatted(groups(9), ""))))
        .contains("group c and group g0 and group p");
    Diff tooMany = diff(rules.formatted(groups(40), deny), rules.formatted(groups(40), ""));
    assertThat(tooMany.changed()).isTrue();
    assertThat(tooMany.open()).singleElement().asString().contains("too many");
  }

  @Test
  void aPatternThatIsFoundOnlyInTheExampleGivesNoCertainty() {
    String docs = "{name: docs, prefix: /docs, allow: signed-in}";
    assertThat(diff(docs, docs + ", {name: top, pattern: ^/docs$, allow: {groups: [a]}}").changes())
        .isNotEmpty()
        .noneMatch(AccessChange::certain);
  }
}
