package dev.gatehouse.review.diff;

import static dev.gatehouse.review.ExamplePolicies.withRules;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.policy.match.PathPattern;
import dev.gatehouse.review.Policy;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PatternOverlapTest {
  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
      prefix: /docs, docs,        ALWAYS
      prefix: /docs, ^/DOCS,      ALWAYS
      prefix: /docs, admin|docs,  ALWAYS
      prefix: /docs, edit,        MAYBE
      prefix: /docs, ^/docs$,     MAYBE
      prefix: /docs, ^/docs/edit, MAYBE
      prefix: /docs, ^/admin,     NEVER
      prefix: /docs, ^/admin|x,   MAYBE
      prefix: /docs, ^/x?docs/a,  MAYBE
      exact: /docs,  d.cs$,       ALWAYS
      exact: /docs,  edit,        NEVER
      exact: /docs,  docs/$,      MAYBE
      """)
  void aPatternIsCertainOnlyWhereItsTextProvesIt(
      String matcher, String pattern, PatternOverlap overlap) throws Exception {
    Policy policy = withRules("{name: a, " + matcher + ", allow: signed-in}");
    PathRegion region =
        Versions.regions(policy, policy).stream()
            .filter(one -> !one.after().isEmpty())
            .findFirst()
            .orElseThrow();
    assertThat(PatternOverlap.of(PathPattern.compile(pattern, false), region, false))
        .isEqualTo(overlap);
  }
}
