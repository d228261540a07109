package dev.gatehouse.idp.ticket;

import static dev.gatehouse.idp.ticket.AttemptLimit.Kind.MAIL;
import static dev.gatehouse.idp.ticket.AttemptLimit.Kind.SECOND_FACTOR;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.idp.TestProvider;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class AttemptLimitTest {
  @RegisterExtension static final TestProvider provider = new TestProvider("");

  private final AttemptLimit attempts = new AttemptLimit(provider.context());
  private final String subject = Secrets.token();

  @BeforeEach
  void useTheFreeOnes() {
    for (int i = 0; i < 5; i++) {
      assertThat(attempt()).isZero();
    }
  }

  private Duration attempt() {
    return attempts.make(SECOND_FACTOR, subject);
  }

  @Test
  void eachWaitIsTwiceTheLastUpToTwoHours() {
    for (int seconds : List.of(30, 60, 120, 240, 480, 960, 1920, 3840, 7200, 7200)) {
      assertThat(attempt()).hasSeconds(seconds);
      provider.pass(Duration.ofSeconds(seconds));
      assertThat(attempt()).isZero();
    }
  }

  @Test
  void theCountIsSharedByNodesButNotByPeopleOrKinds() {
    assertThat(new AttemptLimit(provider.context()).make(SECOND_FACTOR, subject)).isPositive();
    assertThat(attempts.make(SECOND_FACTOR, "another")).isZero();
    assertThat(attempts.make(MAIL, subject)).isZero();
  }

  @Test
  void aRefundTakesBackOneAttemptAndAResetAll() {
    attempts.refund(SECOND_FACTOR, subject);
    assertThat(List.of(attempt(), attempt()))
        .containsExactly(Duration.ZERO, Duration.ofSeconds(30));

    attempts.reset(SECOND_FACTOR, subject);
    assertThat(List.of(attempt(), attempt())).containsOnly(Duration.ZERO);
  }

  @Test
  void attemptsAreForgottenOnlyAfterADay() {
    provider.pass(Duration.ofHours(23));
    attempts.cleanUp();
    assertThat(List.of(attempt(), attempt())).containsExactly(Duration.ZERO, Duration.ofMinutes(1));

    provider.pass(Duration.ofHours(25));
    attempts.cleanUp();
    assertThat(List.of(attempt(), attempt())).containsOnly(Duration.ZERO);
  }
}
