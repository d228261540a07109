package dev.gatehouse.gateway.exchange;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.test.StepVerifier;

class StageListTest {
  private final List<String> ran = new ArrayList<>();
  private final StageList.Builder list = new StageList.Builder();
  private final Exchange exchange = new TestExchange("GET /").exchange();

  private void add(StageList.Runs runs, String name, StageResult result) {
    list.add(
        runs,
        unused -> {
          ran.add(name);
          return result;
        });
  }

  @Test
  void stagesThatDoNotWaitRunAtOnceUntilOneEndsTheRequest() {
    StageResult refusal = new StageResult.Refuse(Refusal.NOT_FOUND.because("No."));
    add(StageList.Runs.ALWAYS, "first", GO_ON);
    add(StageList.Runs.ALWAYS, "second", refusal);
    add(StageList.Runs.ALWAYS, "third", GO_ON);

    assertThat(list.build().run(exchange)).isEqualTo(refusal);
    assertThat(ran).containsExactly("first", "second");
  }

  @Test
  void theRestRunsOnlyWhenAWaitIsOver() {
    Sinks.One<StageResult> answer = Sinks.one();
    add(StageList.Runs.ALWAYS, "waits", new StageResult.Wait(answer.asMono()));
    add(StageList.Runs.ALWAYS, "next", GO_ON);

    StepVerifier.create(((StageResult.Wait) list.build().run(exchange)).result())
        .then(() -> assertThat(ran).containsExactly("waits"))
        .then(() -> answer.emitValue(GO_ON, Sinks.EmitFailureHandler.FAIL_FAST))
        .expectNext(GO_ON)
        .verifyComplete();
    assertThat(ran).containsExactly("waits", "next");
  }

  @ParameterizedTest
  @CsvSource({"true, go on, waits next", "false, refused not_found, waits"})
  void aStageMayWaitTwice(boolean goesOn, String outcome, String stages) {
    StageResult last = goesOn ? GO_ON : new StageResult.Refuse(Refusal.NOT_FOUND.because("No."));
    add(
        StageList.Runs.ALWAYS,
        "waits",
        new StageResult.Wait(Mono.just(new StageResult.Wait(Mono.just(last)))));
    add(StageList.Runs.ALWAYS, "next", GO_ON);

    assertThat(new TestExchange("GET /").run(list.build())).isEqualTo(outcome);
    assertThat(String.join(" ", ran)).isEqualTo(stages);
  }

  @Test
  void eachPurposeRunsItsOwnPart() {
    Stream.of(StageList.Runs.values()).forEach(runs -> add(runs, runs.name(), GO_ON));
    Exchange asked =
        TestExchange.of(TestSettings.shop("forward-auth: envoy"), "GET /.gatehouse/auth/a")
            .exchange();

    Stream.of(exchange, asked, asked.forRecheck(false)).forEach(list.build()::run);

    assertThat(ran)
        .containsExactly(
            "ALWAYS",
            "NOT_ON_RECHECK",
            "PROXY",
            "ALWAYS",
            "NOT_ON_RECHECK",
            "FORWARD_AUTH",
            "ALWAYS",
            "RECHECK");
  }
}
