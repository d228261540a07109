package dev.gatehouse.review.access;

import static dev.gatehouse.review.ExamplePolicies.shop;
import static dev.gatehouse.review.ExamplePolicies.withRules;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.gatehouse.review.Policy;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class WhatCanTest {
  private static List<WhatCan> of(Policy policy, String login) {
    return WhatCan.of(policy, policy.active(login));
  }

  @Test
  void itListsOnlyWhatThePersonReachesInTheOrderOfThePaths() {
    assertThat(of(shop(), "carol"))
        .extracting(WhatCan::path)
        .isSorted()
        .contains("/", "/account and below", "/customers and below", "/finance and below")
        .noneMatch(path -> path.startsWith("/reports"));
  }

  @Test
  void aPatternIsNotedOnlyForThoseWhomItHoldsBack() {
    Function<String, List<String>> notes =
        login ->
            of(shop(), login).stream()
                .filter(one -> "finance".equals(one.subcomponent()))
                .flatMap(one -> one.notes().stream())
                .toList();
    assertThat(notes.apply("carol")).containsExactly("still subject to the patterns: delete");
    assertThat(notes.apply("alice")).isEmpty();
  }

  @Test
  void theAnonymousReachThePublicPathsAndFiles() {
    assertThat(WhatCan.of(shop(), null))
        .extracting(WhatCan::path, WhatCan::methodsText)
        .containsExactly(tuple("/", "any method"), tuple("/*.css", "GET"));
  }

  @Test
  void aPathComesWithItsMethodsItsSecondFactorAndWhatIsCutOutOfIt() {
    assertThat(
            of(
                withRules(
                    "{name: a, prefix: /a, allow: {methods: [POST]}, mfa: true}, {name: b, prefix: /a/b, allow: {groups: [x]}}"),
                "bob"))
        .containsExactly(
            new WhatCan(
                "s",
                "/a and below",
                "a",
                List.of("POST"),
                "POST",
                "with_mfa",
                true,
                List.of("but for /a/b")));
  }
}
