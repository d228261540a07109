package dev.gatehouse.policy.decision;

import static dev.gatehouse.policy.Policies.decider;
import static dev.gatehouse.policy.Policies.groups;
import static dev.gatehouse.policy.Policies.person;
import static dev.gatehouse.policy.Policies.request;
import static dev.gatehouse.policy.Policies.rules;
import static dev.gatehouse.policy.Policies.sub;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.policy.InvalidRuleException;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DecisionPointCheckTest {
  private static Subcomponent referring(String matcher, Grant allow) throws InvalidRuleException {
    Subcomponent plain = sub(matcher, allow);
    return new Subcomponent(
        matcher,
        plain.matcher(),
        plain.allow(),
        List.of(),
        false,
        List.of(new DecisionPointCheck("p", "shop", matcher, true)));
  }

  @ParameterizedTest
  @CsvSource({
    "/a/1, REFERRED, /a/{id}",
    "/a/1/x, REFERRED, /a/{id} ~x",
    "/a/own, GRANTED, ''",
    "/a/own/x, REFERRED, ~x",
    "/a/1/no, NO_GRANT, ''",
    "/a/own%2Fb, REFERRED, /a/{id}"
  })
  void thoseThatMustAllowAreAskedAndUntilThenNothingIsAllowed(
      String path, Reason reason, String asked) throws Exception {
    Rules rules =
        rules(
            referring("/a/{id}", Grant.SIGNED_IN),
            sub("/a/own", Grant.SIGNED_IN),
            referring("~x", Grant.SIGNED_IN),
            referring("~no", groups("nobody")));
    Decider.Outcome outcome = decider().decide(rules, request("GET", path), person("alice"));
    assertThat(outcome.decision().reason()).isEqualTo(reason);
    assertThat(outcome.decision().verdict() == Verdict.ALLOW).isEqualTo(reason == Reason.GRANTED);
    assertThat(
            outcome.pendingQuestions().stream()
                .map(PendingQuestion::subcomponent)
                .collect(Collectors.joining(" ")))
        .isEqualTo(asked);
  }

  @Test
  void theAnonymousAreNeverLetThroughUnasked() throws Exception {
    assertThat(
            decider()
                .decide(rules(referring("/", Grant.ANYONE)), request("GET", "/"), null)
                .decision()
                .verdict())
        .isEqualTo(Verdict.DENY);
  }
}
