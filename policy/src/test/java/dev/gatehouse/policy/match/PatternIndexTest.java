package dev.gatehouse.policy.match;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.policy.path.PathReading;
import dev.gatehouse.policy.path.RequestPath;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tuple;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PatternIndexTest {
  @Provide
  Arbitrary<String> patterns() {
    Arbitrary<String> atoms =
        Arbitraries.of("a", "B", "/", ";", ".", "[a/]", "[^b]", "\\w", "\\b", "ß", "\\|", "\\)");
    return Arbitraries.recursive(
        () -> atoms,
        inner ->
            Arbitraries.frequencyOf(
                Tuple.of(
                    4, inner.list().ofMinSize(1).ofMaxSize(3).map(parts -> String.join("", parts))),
                Tuple.of(
                    3,
                    Combinators.combine(
                            inner,
                            inner,
                            Arbitraries.of(
                                "%s|%s",
                                "(%s|%s)",
                                "(%s)?%s",
                                "(?:%s)+%s",
                                "%s(%s){0,2}",
                                "(%s){2}%s",
                                "(?!%s)%s",
                                "(?=%s)%s",
                                "%sa*%s",
                                "%sb+%s",
                                "%sa{0}%s",
                                "(%s|)%s",
                                "^%s%s",
                                "%s%s$"))
                        .as((one, other, form) -> form.formatted(one, other)))),
        1,
        3);
  }

  @Provide
  Arbitrary<List<String>> paths() {
    return Arbitraries.strings()
        .withChars("aabB/;|)ß")
        .ofMaxLength(8)
        .map(rest -> "/" + rest)
        .list()
        .ofSize(30);
  }

  /** The added alternative never matches, and leaves the pattern without a required text. */
  @Property(tries = 1500)
  void noPatternIsSkippedThatWouldMatch(
      @ForAll("patterns") String source,
      @ForAll("paths") List<String> paths,
      @ForAll boolean caseSensitive)
      throws Exception {
    PathPattern pattern = PathPattern.compile(source, caseSensitive);
    PathPattern alwaysRun = PathPattern.compile(source + "|\\b\\B", caseSensitive);
    PatternIndex<PathPattern> index =
        new PatternIndex<>(List.of(pattern), same -> same, caseSensitive);
    for (String path : paths) {
      PathReading reading = RequestPath.parseTyped(path, false).plain();
      assertThat(
              index.candidates(reading).isEmpty() ? PathPattern.Match.NO : pattern.match(reading))
          .as(path)
          .isEqualTo(alwaysRun.match(reading));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " :: ",
      textBlock =
          """
      ^/Archive7/.*\\.(csv|xlsx)$ :: /archive7/
      /v\\d+/thing/(edit|remove) :: /thing/
      .(edit|remove)s? :: edit remove
      reports?|ledger+ :: report ledger
      ^/z(?!ebra) :: /z
      /gol+d :: /gol
      colou?r :: colo
      delete|\\d :: ''
      """)
  void theLongestRequiredTextIsUsed(String source, String texts) throws Exception {
    assertThat(PathPattern.compile(source, false).required())
        .containsExactlyInAnyOrder(texts.split(" ", -1));
  }

  @Test
  void onlyPatternsWhoseTextIsInThePathAreCandidates() throws Exception {
    List<PathPattern> all = new ArrayList<>();
    for (String source : List.of("export-1", "export-12", "export-2", "^.{3}$")) {
      all.add(PathPattern.compile(source, false));
    }
    assertThat(
            new PatternIndex<>(all, same -> same, false)
                .candidates(RequestPath.parse("/a/EXPORT-12", false).plain()))
        .extracting(PathPattern::source)
        .containsExactly("export-1", "export-12", "^.{3}$");
  }
}
