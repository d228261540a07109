package dev.gatehouse.review.suite;

import static dev.gatehouse.review.ExamplePolicies.withRules;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.review.Policy;
import dev.gatehouse.review.explain.DescribedRequest;
import dev.gatehouse.review.explain.Explainer;
import dev.gatehouse.review.explain.Requester;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;

class CoverageTest {
  private static final Policy NESTED =
      withRules(
          """
      {name: outer, prefix: /a, allow: signed-in, deny: {methods: [DELETE]}},
        {name: inner, prefix: /a/b, allow: [{groups: [sales]}, {groups: [other]}]}\
      """);

  private final Coverage coverage = new Coverage();

  private void bobAsks(String method, String url) {
    coverage.note(
        new Explainer(NESTED.settings().roles())
            .explain(
                NESTED,
                Requester.named("bob"),
                new DescribedRequest(
                    method, url, Map.of(), DescribedRequest.SOMEWHERE, Instant.EPOCH)));
  }

  @Test
  void anOutrankedSubcomponentIsReachedOnlyWhenItsDenyHolds() {
    bobAsks("GET", "/a/b");
    assertThat(coverage.unreachedSubcomponents(NESTED)).containsExactly("s: outer");
    bobAsks("DELETE", "/a/b");
    assertThat(coverage.unreachedSubcomponents(NESTED)).isEmpty();
  }

  @Test
  void aGrantIsReachedOnlyWhenItHolds() {
    bobAsks("GET", "/a/b");
    assertThat(coverage.unreachedGrants(NESTED))
        .containsExactlyInAnyOrder(
            "s: outer: allow anyone signed in",
            "s: outer: deny anyone signed in, for DELETE",
            "s: inner: allow group other");
  }
}
