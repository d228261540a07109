package dev.gatehouse.gateway.authorize;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.exchange.Replies;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import dev.gatehouse.gateway.testing.Visitor;
import dev.gatehouse.policy.decision.Reason;
import dev.gatehouse.policy.decision.Verdict;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class EnforceDecisionStageTest {
  private static final Settings SETTINGS =
      TestSettings.shop("forward-auth: x-original, bearer: {audience: api}");
  private static final Stage STAGE =
      new EnforceDecisionStage(
          TestSettings.application(SETTINGS),
          SETTINGS.signIn(),
          (exchange, secondFactor) -> Replies.redirect(exchange, "/provider?mfa=" + secondFactor));

  @ParameterizedTest
  @EnumSource(Reason.class)
  void onlyAnAllowGoesOnAndEveryOtherReasonReachesTheClient(Reason reason) {
    assertThat(TestExchange.of(SETTINGS, "GET /").evaluated(reason).run(STAGE))
        .isEqualTo(reason.verdict() == Verdict.ALLOW ? "go on" : "refused " + reason.code());
  }

  @ParameterizedTest
  @CsvSource({"SIGN_IN_NEEDED, false", "SECOND_FACTOR_NEEDED, true"})
  void aBrowserIsSentToSignIn(Reason reason, boolean secondFactor) {
    TestExchange request = TestExchange.of(SETTINGS, "GET /", Visitor.NAVIGATE).evaluated(reason);

    assertThat(request.run(STAGE)).isEqualTo("answered 302");
    assertThat(request.replyHeader("Location")).isEqualTo("/provider?mfa=" + secondFactor);
  }

  @ParameterizedTest
  @CsvSource({
    "SECOND_FACTOR_NEEDED, insufficient_user_authentication",
    "NO_GRANT, insufficient_scope"
  })
  void theHolderOfATokenIsChallengedInstead(Reason reason, String error) {
    TestExchange request =
        TestExchange.of(SETTINGS, "GET /", Visitor.NAVIGATE)
            .from(TestExchange.byToken("alice", "app"))
            .evaluated(reason);

    assertThat(request.run(STAGE)).isEqualTo("refused " + reason.code());
    assertThat(request.replyHeader("WWW-Authenticate")).contains(error);
  }

  @Test
  void nginxGetsTheWayToSignInBesideItsRefusal() {
    TestExchange request =
        TestExchange.of(
                SETTINGS,
                "GET /.gatehouse/auth",
                "X-Original-URL: http://shop.test/a?b=1&c",
                "X-Original-Method: GET",
                Visitor.NAVIGATE)
            .evaluated(Reason.SECOND_FACTOR_NEEDED);

    assertThat(request.run(STAGE)).isEqualTo("refused second_factor_needed");
    assertThat(request.replyHeader("Location"))
        .isEqualTo("http://shop.test/.gatehouse/sign-in?mfa=true&rd=/a?b=1%26c");
  }
}
