package dev.gatehouse.gateway.exchange;

import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** What a stage answers: go on, wait, or the request has ended. */
public sealed interface StageResult {
  StageResult GO_ON = new GoOn();

  /** Goes on once {@code work} has completed. */
  static StageResult goOnAfter(Mono<?> work) {
    return new Wait(work.thenReturn(GO_ON));
  }

  /** The next stage runs. */
  record GoOn() implements StageResult {}

  /** The result needs I/O. If none comes, the request ends with a 503. */
  record Wait(Mono<StageResult> result) implements StageResult {}

  /** Ended: {@code reply} writes the response. */
  record Answer(Mono<Void> reply) implements StageResult {}

  /** Ended with a reason code. */
  record Refuse(RefusalException refusal) implements StageResult {}

  /** Ended with a reason code, as a denial that no rule has made and the audit log is to show. */
  record RefuseAndAudit(RefusalException refusal, @Nullable String subcomponent)
      implements StageResult {
    public RefuseAndAudit(RefusalException refusal) {
      this(refusal, null);
    }
  }
}
