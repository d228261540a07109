package dev.gatehouse.review;

import static dev.gatehouse.review.ExamplePolicies.withRules;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.policy.decision.Rules;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PhrasesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      anyone                                          | anyone
      signed-in                                       | anyone signed in
      {groups: [b, a], users: [bob]}                  | groups a, b or user bob
      {methods: [POST, GET], networks: [10.0.0.0/8]}  | anyone signed in, for GET, POST, from 10.0.0.0/8
      {groups: [a], when: "now.getHours() < 18"}      | group a, if now.getHours() < 18
      """)
  void aGrantIsPutInWords(String grant, String words) {
    Rules rules = withRules("{name: a, allow: " + grant + "}").guarded().get(0).rules();
    assertThat(Phrases.of(rules.subcomponents().get(0).allow().get(0))).isEqualTo(words);
  }

  @Test
  void aListIsCutOnlyIfThatSavesMoreThanOneItem() {
    assertThat(Phrases.some(List.of("a", "b", "c"), 2)).isEqualTo("a, b, c");
    assertThat(Phrases.some(List.of("a", "b", "c", "d"), 2)).isEqualTo("a, b and 2 more");
  }

  @Test
  void textFromAFileCanNeitherBeginALineNorMoveTheCursor() {
    assertThat(Phrases.lines(List.of("a\r\n b", "c\033[2J"))).isEqualTo("a b\nc?[2J");
  }
}
