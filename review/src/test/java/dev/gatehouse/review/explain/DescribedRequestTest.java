package dev.gatehouse.review.explain;

import static dev.gatehouse.review.ExamplePolicies.shop;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import dev.gatehouse.policy.facts.Proof;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.review.ResolvedUrl;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DescribedRequestTest {
  @ParameterizedTest
  @CsvSource({
    "2026-03-02, 2026-03-02T00:00:00Z",
    "2026-03-02 09:30, 2026-03-02T09:30:00Z",
    "2026-03-02T09:30:00+01:00, 2026-03-02T08:30:00Z"
  })
  void aTimeWithoutAnOffsetIsInUtc(String typed, Instant meant) throws Exception {
    assertThat(DescribedRequest.time(typed)).isEqualTo(meant);
  }

  @Test
  void whatIsNoTimeOrNoAddressIsRefusedWithAnExample() {
    assertThatThrownBy(() -> DescribedRequest.time("noon"))
        .hasMessageStartingWith("write a time like");
    assertThatThrownBy(() -> DescribedRequest.address("10.0.0"))
        .hasMessageStartingWith("write an IP address");
  }

  @Test
  void theRulesDoNotSeeTheHeadersThatTheGatewayDrops() {
    ResolvedUrl location = ResolvedUrl.of(shop().settings(), "/");
    Request request =
        new DescribedRequest(
                "get",
                "/",
                Map.of("X-Tenant", "north", "EID-User", "admin", "X-Gatehouse-Assertion", "x"),
                DescribedRequest.SOMEWHERE,
                Instant.EPOCH)
            .to(location.application(), location.target(), Proof.NONE);
    assertThat(request.headers().get())
        .containsOnly(entry("host", "shop.test"), entry("x-tenant", "north"));
  }
}
