package dev.gatehouse.gateway.exchange;

import java.util.function.Function;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;

/**
 * A value that is usually in memory and sometimes needs I/O. The usual case makes no {@code Mono}.
 */
public sealed interface NowOrLater<T> {
  static <T> NowOrLater<T> now(T value) {
    return new Now<>(value);
  }

  static <T> NowOrLater<T> later(Mono<T> value) {
    return new Later<>(value);
  }

  /**
   * Puts {@code instead} in the place of a {@link RefusalException}, whether that is thrown or
   * signalled.
   */
  static <T> NowOrLater<T> recovering(
      Supplier<NowOrLater<T>> attempt, Function<RefusalException, T> instead) {
    try {
      NowOrLater<T> result = attempt.get();
      return result instanceof Later<T> later
          ? later(
              later
                  .value()
                  .onErrorResume(
                      RefusalException.class, refused -> Mono.just(instead.apply(refused))))
          : result;
    } catch (RefusalException refused) {
      return now(instead.apply(refused));
    }
  }

  <R> NowOrLater<R> map(Function<T, R> change);

  <R> NowOrLater<R> flatMap(Function<T, NowOrLater<R>> next);

  /** What a stage answers: {@code result} of the value, after a wait if need be. */
  StageResult then(Function<T, StageResult> result);

  Mono<T> toMono();

  /** It is there. */
  record Now<T>(T value) implements NowOrLater<T> {
    @Override
    public <R> NowOrLater<R> map(Function<T, R> change) {
      return now(change.apply(value));
    }

    @Override
    public <R> NowOrLater<R> flatMap(Function<T, NowOrLater<R>> next) {
      return next.apply(value);
    }

    @Override
    public StageResult then(Function<T, StageResult> result) {
      return result.apply(value);
    }

    @Override
    public Mono<T> toMono() {
      return Mono.just(value);
    }
  }

  /** It will come. */
  record Later<T>(Mono<T> value) implements NowOrLater<T> {
    @Override
    public <R> NowOrLater<R> map(Function<T, R> change) {
      return later(value.map(change));
    }

    @Override
    public <R> NowOrLater<R> flatMap(Function<T, NowOrLater<R>> next) {
      return later(value.flatMap(found -> next.apply(found).toMono()));
    }

    @Override
    public StageResult then(Function<T, StageResult> result) {
      return new StageResult.Wait(value.map(result));
    }

    @Override
    public Mono<T> toMono() {
      return value;
    }
  }
}
