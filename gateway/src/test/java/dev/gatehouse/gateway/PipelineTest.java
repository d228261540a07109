package dev.gatehouse.gateway;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.RefusalException;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.gateway.testing.TestAudit;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import dev.gatehouse.policy.decision.Decision;
import dev.gatehouse.policy.decision.Reason;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import reactor.core.publisher.Mono;
import reactor.test.StepVerifier;

class PipelineTest {
  private static final Settings SETTINGS = TestSettings.shop("unmatched: anyone");

  @AutoClose private final TestAudit audit = new TestAudit();
  private final List<String> events = new ArrayList<>();
  private final TestExchange request =
      TestExchange.of(SETTINGS, "GET /").from(TestExchange.byCookie("alice"));

  PipelineTest() throws IOException {}

  private static RefusalException refusal() {
    return Refusal.RATE_LIMITED.because("Wait.");
  }

  private Pipeline pipeline(Stage stage) {
    return new Pipeline(
        exchange -> {
          exchange.onEnd(() -> events.add("released"));
          return stage.run(exchange);
        },
        audit.audit(),
        exchange -> events.add("finished " + exchange.status() + " " + exchange.refusal()));
  }

  static Stream<Named<Stage>> stagesThatDoNotEndTheRequest() {
    return Stream.of(
        Named.of("goes on", exchange -> GO_ON),
        Named.of("waits for nothing", exchange -> new StageResult.Wait(Mono.empty())),
        Named.of(
            "waits and fails",
            exchange -> new StageResult.Wait(Mono.error(new IllegalStateException()))),
        Named.of(
            "throws",
            exchange -> {
              throw new IllegalStateException();
            }));
  }

  @ParameterizedTest
  @MethodSource("stagesThatDoNotEndTheRequest")
  void aRequestThatNoStageEndsIsRefusedNotAnsweredWithAnEmpty200(Stage stage) {
    StepVerifier.create(pipeline(stage).handle(request.exchange())).verifyComplete();

    assertThat(events).containsExactlyInAnyOrder("released", "finished 503 internal_error");
  }

  @Test
  void aDenialIsAuditedAndARefusalIsNot() throws IOException {
    Exchange other = TestExchange.of(SETTINGS, "GET /").exchange();

    StepVerifier.create(
            pipeline(exchange -> new StageResult.RefuseAndAudit(refusal(), "api"))
                .handle(request.exchange()))
        .verifyComplete();
    StepVerifier.create(pipeline(exchange -> new StageResult.Refuse(refusal())).handle(other))
        .verifyComplete();

    assertThat(events).filteredOn("finished 429 rate_limited"::equals).hasSize(2);
    assertThat(audit.lines()).containsExactly("decision alice api deny rate_limited");
  }

  @Test
  void whatStagesHaveTakenIsReleasedWhenTheClientLeavesDuringAWait() {
    StepVerifier.create(
            pipeline(exchange -> new StageResult.Wait(Mono.never())).handle(request.exchange()))
        .then(() -> assertThat(events).isEmpty())
        .thenCancel()
        .verify();

    assertThat(events).containsExactly("released", "finished 499 null");
  }

  private static Stage deciding(Reason reason, StageResult result) {
    return exchange -> {
      exchange.decided(new Decision(reason, null));
      return result;
    };
  }

  @Test
  void aStreamGoesOnIfAllStagesDoAndTheDecisionAllows() throws IOException {
    Stage stage = deciding(Reason.GRANTED, StageResult.goOnAfter(Mono.empty()));

    StepVerifier.create(pipeline(stage).stillAllows(request.exchange(), false))
        .expectNext(true)
        .verifyComplete();
    assertThat(audit.lines()).isEmpty();
  }

  static Stream<Named<Stage>> stagesThatDoNotAllow() {
    return Stream.concat(
        stagesThatDoNotEndTheRequest(),
        Stream.of(
            Named.of("decides against", deciding(Reason.NO_GRANT, GO_ON)),
            Named.of("denies", deciding(Reason.GRANTED, new StageResult.RefuseAndAudit(refusal()))),
            Named.of("answers", deciding(Reason.GRANTED, new StageResult.Answer(Mono.empty())))));
  }

  @ParameterizedTest
  @MethodSource("stagesThatDoNotAllow")
  void anythingElseCutsItWithOneAuditLine(Stage stage) throws IOException {
    request.decided(Reason.GRANTED);

    StepVerifier.create(pipeline(stage).stillAllows(request.exchange(), false))
        .expectNext(false)
        .verifyComplete();
    assertThat(audit.lines()).containsExactly("decision alice deny access_lost");
  }
}
