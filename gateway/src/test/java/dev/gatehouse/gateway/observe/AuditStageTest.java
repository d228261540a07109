package dev.gatehouse.gateway.observe;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.testing.TestAudit;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import dev.gatehouse.policy.decision.Reason;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class AuditStageTest {
  @Test
  void aDecisionIsCountedAndLogged() throws IOException {
    Metrics metrics = new Metrics();
    Exchange exchange =
        TestExchange.of(TestSettings.shop("unmatched: anyone"), "GET /")
            .from(TestExchange.byCookie("alice"))
            .decided(Reason.NO_GRANT)
            .exchange();
    try (TestAudit audit = new TestAudit()) {
      assertThat(new AuditStage("shop", metrics, audit.audit()).run(exchange)).isEqualTo(GO_ON);

      assertThat(metrics.scrape())
          .contains(
              "gatehouse_decisions_total{application=\"shop\",reason=\"no_grant\",verdict=\"deny\"} 1");
      assertThat(audit.lines()).containsExactly("decision alice part deny no_grant");
    }
  }
}
