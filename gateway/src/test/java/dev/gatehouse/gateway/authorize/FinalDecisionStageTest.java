package dev.gatehouse.gateway.authorize;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.policy.decision.Reason;
import org.junit.jupiter.api.Test;

class FinalDecisionStageTest {
  @Test
  void aDenialBecomesFinalTooAndGoesOnToBeAudited() {
    TestExchange request = new TestExchange("GET /").evaluated(Reason.NO_GRANT);

    assertThat(request.run(new FinalDecisionStage())).isEqualTo("go on");
    assertThat(request.exchange().decision().reason()).isEqualTo(Reason.NO_GRANT);
  }
}
