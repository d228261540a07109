package dev.gatehouse.gateway.exchange;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;
import reactor.test.StepVerifier;

class NowOrLaterTest {
  private final RefusalException refusal = Refusal.INVALID_TOKEN.because("Bad.");

  @Test
  void whatIsThereStaysThere() {
    assertThat(NowOrLater.now(1).map(one -> one + 1).flatMap(two -> NowOrLater.now(two * 2)))
        .isEqualTo(NowOrLater.now(4));
    assertThat(NowOrLater.now(1).then(one -> GO_ON)).isEqualTo(GO_ON);
  }

  @Test
  void oneStepThatWaitsMakesTheStageWait() {
    NowOrLater<Integer> value =
        NowOrLater.now(1).flatMap(one -> NowOrLater.later(Mono.just(one + 1))).map(two -> two * 2);

    StepVerifier.create(value.toMono()).expectNext(4).verifyComplete();
    assertThat(value.then(four -> GO_ON)).isInstanceOf(StageResult.Wait.class);
  }

  @Test
  void onlyARefusalIsRecoveredFrom() {
    NowOrLater<String> thrown =
        NowOrLater.recovering(
            () -> {
              throw refusal;
            },
            RefusalException::code);
    NowOrLater<String> signalled =
        NowOrLater.recovering(() -> NowOrLater.later(Mono.error(refusal)), RefusalException::code);
    NowOrLater<String> broken =
        NowOrLater.recovering(
            () -> NowOrLater.later(Mono.error(new IllegalStateException())),
            RefusalException::code);

    assertThat(thrown).isEqualTo(NowOrLater.now("invalid_token"));
    StepVerifier.create(signalled.toMono()).expectNext("invalid_token").verifyComplete();
    StepVerifier.create(broken.toMono()).verifyError(IllegalStateException.class);
  }
}
