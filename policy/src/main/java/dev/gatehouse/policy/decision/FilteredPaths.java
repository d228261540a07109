package dev.gatehouse.policy.decision;

import dev.gatehouse.policy.path.PathReading;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the {@code visibility} that holds for a path.
 *
 * <p>Many backends answer {@code /employees.json} as they do {@code /employees}, so a path is also
 * tried without its format suffix. That ends where a subcomponent names the suffix, as in {@code
 * exact: /employees.csv}: the file then says that this is another resource.
 */
public final class FilteredPaths {
  private FilteredPaths() {}

  /**
   * That of the innermost template with a {@code visibility}, and of each pattern.
   *
   * @param templates gives those that match a path, the most specific first
   */
  public static List<RecordLocation> at(
      PathReading path,
      Function<PathReading, List<Subcomponent>> templates,
      Function<PathReading, Stream<Subcomponent>> patterns) {
    List<PathReading> spellings = new ArrayList<>(List.of(path));
    List<Subcomponent> matching = templates.apply(path);
    RecordLocation asWritten = innermost(matching);
    for (PathReading shorter : withoutSuffix(path)) {
      List<Subcomponent> next = templates.apply(shorter);
      if (matching.stream().anyMatch(one -> !next.contains(one) && standsAlone(one, path))) {
        break;
      }
      spellings.add(shorter);
      matching = next;
    }
    return Stream.concat(
            joined(asWritten, innermost(matching)),
            spellings.stream().flatMap(patterns).map(Subcomponent::visibility))
        .filter(Objects::nonNull)
        .toList();
  }

  /** Naming {@code .json} only to let people in must not switch the filter off. */
  private static boolean standsAlone(Subcomponent namingTheSuffix, PathReading path) {
    return namingTheSuffix.visibility() != null || !path.extension().equals("json");
  }

  /**
   * The dot may be part of a name after all. So the path without the suffix says where the records
   * are, but takes away neither a type nor a guard.
   */
  private static Stream<RecordLocation> joined(
      @Nullable RecordLocation asWritten, @Nullable RecordLocation bare) {
    if (asWritten == null || bare == null || !asWritten.type().equals(bare.type())) {
      return Stream.concat(Stream.ofNullable(asWritten), Stream.ofNullable(bare));
    }
    return Stream.of(
        new RecordLocation(
            bare.type(),
            bare.path(),
            bare.maxSize(),
            bare.guardWrites() || asWritten.guardWrites()));
  }

  private static @Nullable RecordLocation innermost(List<Subcomponent> templates) {
    return templates.stream()
        .map(Subcomponent::visibility)
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  /** Some backends cut the last segment at its last dot, and some at its first. */
  private static List<PathReading> withoutSuffix(PathReading path) {
    if (path.segments().isEmpty()) {
      return List.of();
    }
    List<String> parents = path.segments().subList(0, path.segments().size() - 1);
    String name = path.segments().get(parents.size());
    return IntStream.of(name.lastIndexOf('.'), name.indexOf('.', 1))
        .filter(dot -> dot > 0)
        .distinct()
        .mapToObj(
            dot -> Stream.concat(parents.stream(), Stream.of(name.substring(0, dot))).toList())
        .map(
            segments -> {
              String text = "/" + String.join("/", segments);
              return new PathReading(segments, text, text, path.trailingSlash());
            })
        .toList();
  }
}
