package dev.gatehouse.review.suite;

import static dev.gatehouse.review.ExamplePolicies.POINT;
import static dev.gatehouse.review.ExamplePolicies.shop;
import static dev.gatehouse.review.ExamplePolicies.withKeys;
import static dev.gatehouse.review.ExamplePolicies.withRules;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.gatehouse.review.Policy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
  @TempDir Path directory;

  private Report run(Policy policy, String yaml) throws Exception {
    return Report.of(
        policy,
        List.of(
            SuiteReader.read(
                Files.writeString(directory.resolve("test.yaml"), yaml),
                policy,
                Map.of(),
                Instant.EPOCH)));
  }

  @Test
  void eachPersonMakesEachRequest() throws Exception {
    assertThat(
            run(shop(), "cases: [{request: [GET /reports, GET /reports/1], allow: alice}]").text())
        .endsWith("12 checks of 2 requests: all passed.");
  }

  @Test
  void whoeverIsNotListedMustBeRefused() throws Exception {
    Report report =
        run(
            shop("/reports, allow: {roles: [manager]}", "/reports, allow: {roles: [staff]}"),
            "cases: [{request: GET /reports, allow: [alice, dave]}]");
    assertThat(report.failed()).isEqualTo(3);
    assertThat(report.text())
        .contains(
            "test.yaml:1: FAILED GET /reports",
            "bob: expected deny, got granted",
            "dave: expected allow, got no_grant")
        .endsWith("3 failed.");
  }

  @Test
  void aDenialForAnotherReasonThanTheExpectedFails() throws Exception {
    assertThat(
            run(
                    shop(),
                    "cases: [{request: GET /reports, allow: alice, reasons: {bob: deny_rule, dave: no_grant}}]")
                .results()
                .get(0)
                .failures())
        .extracting(Report.Failure::person, Report.Failure::expected)
        .containsExactly(tuple("bob", "deny_rule"));
  }

  @Test
  void aMissingSecondFactorIsNotTakenForADenial() throws Exception {
    assertThat(
            run(
                    withRules(
                        "{name: admin, prefix: /admin, allow: {when: \"user.claims.sub != ''\"}, mfa: true}"),
                    "cases: [{request: GET /admin}]")
                .text())
        .contains("bob: expected deny, got second_factor_needed", "They could give one");
  }

  @Test
  void anUnaskedDecisionPointIsNotTakenForADenial() throws Exception {
    assertThat(
            run(
                    withKeys(
                        "subcomponents: [{name: a, allow: signed-in, decision-point: pdp}]", POINT),
                    "cases: [{request: GET /}]")
                .text())
        .contains("bob: expected deny, got referred");
  }

  @Test
  void aFailureThatMayHangOnTheTimeSaysWhenItWasTried() throws Exception {
    assertThat(
            run(
                    withRules("{name: a, allow: {when: \"now.getHours() > 8\"}}"),
                    "cases: [{request: GET /, allow: bob}]")
                .text())
        .contains("It was tried at 1970-01-01T00:00:00Z");
  }

  @Test
  void aTokenCountsAsAnonymousWhereNoneIsTaken() throws Exception {
    assertThat(
            run(
                    shop(),
                    "people: {job: {login: bob, client: job}}\ncases: [{request: GET /account, reasons: {job: sign_in_needed}}]")
                .failed())
        .isZero();
  }

  @Test
  void whatNoCaseReachedIsListedButFailsNothing() throws Exception {
    assertThat(
            run(
                    withRules(
                        "{name: a, prefix: /a, allow: anyone}, {name: <new>, prefix: /new, allow: signed-in}"),
                    "cases: [{request: GET /a, allow: anyone}]")
                .text())
        .isEqualTo(
            """
        Subcomponents that no case reached:
          s: <new>
        Grants that held in no case:
          s: <new>: allow anyone signed in
        2 checks of 1 request: all passed.\
        """);
  }
}
