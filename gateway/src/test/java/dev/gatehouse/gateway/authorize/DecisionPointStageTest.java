package dev.gatehouse.gateway.authorize;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.pdp.Answer;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.Decision;
import dev.gatehouse.policy.decision.PendingQuestion;
import dev.gatehouse.policy.decision.Reason;
import dev.gatehouse.policy.role.HeldRoles;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Mono;
import reactor.test.StepVerifier;

class DecisionPointStageTest {
  private final TestExchange request = new TestExchange("GET /");

  private void refer(String... points) {
    List<PendingQuestion> questions =
        Stream.of(points).map(point -> new PendingQuestion(point, "by " + point, null)).toList();
    request
        .exchange()
        .evaluated(
            new Decider.Outcome(new Decision(Reason.REFERRED, "part"), HeldRoles.NONE, questions));
  }

  @ParameterizedTest
  @CsvSource({
    "YES,         YES,         GRANTED,                    part",
    "YES,         NO,          DECISION_POINT_DENIED,      by NO",
    "UNAVAILABLE, NO,          DECISION_POINT_DENIED,      by NO",
    "YES,         UNAVAILABLE, DECISION_POINT_UNAVAILABLE, by UNAVAILABLE",
    "YES,         silent,      DECISION_POINT_UNAVAILABLE, by silent"
  })
  void allMustSayYes(String first, String second, Reason reason, String subcomponent) {
    refer(first, second);

    assertThat(
            request.run(
                new DecisionPointStage(
                    name ->
                        (question, id) ->
                            name.equals("silent")
                                ? Mono.empty()
                                : Mono.just(Answer.valueOf(name)))))
        .isEqualTo("go on");
    assertThat(request.exchange().evaluation().decision())
        .isEqualTo(new Decision(reason, subcomponent));
  }

  @Test
  void theyAreAskedAtTheSameTime() {
    refer("one", "two");
    Stage stage =
        new DecisionPointStage(
            name -> (question, id) -> Mono.just(Answer.YES).delayElement(Duration.ofSeconds(1)));

    StepVerifier.withVirtualTime(() -> ((StageResult.Wait) stage.run(request.exchange())).result())
        .thenAwait(Duration.ofSeconds(1))
        .expectNext(GO_ON)
        .expectComplete()
        .verify(Duration.ofSeconds(10));
  }

  @Test
  void withoutAQuestionNothingWaits() {
    assertThat(
            new DecisionPointStage(name -> null).run(request.evaluated(Reason.NO_GRANT).exchange()))
        .isEqualTo(GO_ON);
    assertThat(request.exchange().evaluation().decision().reason()).isEqualTo(Reason.NO_GRANT);
  }
}
