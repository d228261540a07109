package dev.gatehouse.console;

import static java.util.Objects.requireNonNullElse;

import com.google.common.primitives.Ints;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;

/** One page of a list. {@code previous} and {@code next} are addresses, or empty. */
public record Paged<T>(List<T> items, int total, String previous, String next) {
  private static final int SIZE = 50;

  static <T> Paged<T> of(Frame frame, List<T> all) {
    int last = Math.max(1, (all.size() + SIZE - 1) / SIZE);
    int number =
        Ints.constrainToRange(
            requireNonNullElse(Ints.tryParse(frame.parameter("page")), 1), 1, last);
    IntFunction<String> link =
        other ->
            other < 1 || other > last
                ? ""
                : Frame.url(
                    frame.page(),
                    "q",
                    frame.parameter("q"),
                    "only",
                    frame.parameter("only"),
                    "page",
                    "" + other);
    return new Paged<>(
        all.subList((number - 1) * SIZE, Math.min(all.size(), number * SIZE)),
        all.size(),
        link.apply(number - 1),
        link.apply(number + 1));
  }

  <U> Paged<U> map(Function<T, U> mapper) {
    return new Paged<>(items.stream().map(mapper).toList(), total, previous, next);
  }
}
