package dev.gatehouse.gateway;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Replies;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.gateway.observe.Audit;
import dev.gatehouse.policy.decision.Decision;
import dev.gatehouse.policy.decision.Verdict;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Runs requests through the {@link Stages} of one configuration, and turns the result into a reply.
 * A request stays with one pipeline from start to end.
 *
 * @param whenFinished hears of each request once, however it has ended
 */
record Pipeline(Stage stages, Audit audit, Consumer<Exchange> whenFinished) {
  Mono<Void> handle(Exchange exchange) {
    return Mono.defer(() -> reply(exchange, stages.run(exchange)))
        .doFinally(signal -> exchange.end())
        .onErrorResume(failure -> Replies.failure(exchange, failure))
        .doFinally(signal -> whenFinished.accept(exchange));
  }

  /** Completing without a reply would send a 200, which an edge proxy takes for a yes. */
  private Mono<Void> reply(Exchange exchange, StageResult result) {
    if (result instanceof StageResult.Wait wait) {
      return wait.result().single().flatMap(came -> reply(exchange, came));
    }
    if (result instanceof StageResult.Answer answer) {
      return answer.reply();
    }
    if (result instanceof StageResult.RefuseAndAudit deny) {
      audit.denial(exchange, deny.subcomponent(), deny.refusal().code());
      return Mono.error(deny.refusal());
    }
    return Mono.error(
        result instanceof StageResult.Refuse refuse
            ? refuse.refusal()
            : new IllegalStateException("no stage has ended the request"));
  }

  /**
   * Whether a stream's request would still be let through. {@code active} is whether that counts as
   * use of its session.
   */
  Mono<Boolean> stillAllows(Exchange stream, boolean active) {
    Exchange again = stream.forRecheck(active);
    return Mono.defer(() -> settled(stages.run(again)))
        .doFinally(signal -> again.end())
        .map(result -> result instanceof StageResult.GoOn && isAllowed(again.decision()))
        .onErrorReturn(false)
        .defaultIfEmpty(false)
        .doOnNext(
            allowed -> {
              if (!allowed) {
                audit.denial(stream, null, "access_lost");
              }
            });
  }

  private static Mono<StageResult> settled(StageResult result) {
    return result instanceof StageResult.Wait wait
        ? wait.result().flatMap(Pipeline::settled)
        : Mono.just(result);
  }

  private static boolean isAllowed(@Nullable Decision decision) {
    return decision != null && decision.verdict() == Verdict.ALLOW;
  }
}
