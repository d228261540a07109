package dev.gatehouse.e2e.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.match.PathPattern;
import dev.gatehouse.policy.match.PatternIndex;
import dev.gatehouse.policy.path.BadTargetException;
import dev.gatehouse.policy.path.Host;
import dev.gatehouse.policy.path.PathReading;
import dev.gatehouse.policy.path.Percent;
import dev.gatehouse.policy.path.RequestPath;
import dev.gatehouse.policy.path.Target;
import java.net.URLDecoder;
import java.util.List;

/** A request target, or one followed by a line with a pattern. */
public final class Paths {
  private Paths() {}

  public static void fuzzerTestOneInput(byte[] input) throws Exception {
    List<String> lines = Splitter.on('\n').limit(2).splitToList(new String(input, ISO_8859_1));
    RequestPath path;
    try {
      path = Target.parse(new Host("a", 1), lines.get(0), true).path();
    } catch (BadTargetException refused) {
      return;
    }
    assertThat(path.raw()).startsWith("/").doesNotContain("//", "\\", "#", "?", " ");
    assertThat(RequestPath.parse(path.raw(), true).readings())
        .as("what the backend gets reads alike")
        .isEqualTo(path.readings());
    for (PathReading reading : path.readings()) {
      assertThat(reading.text())
          .doesNotContainPattern("[\\x00-\\x1f\\x7f-\\x9f\\\\]|/\\.\\.?(/|;|\\z)");
    }
    // A servlet container cuts parameters off, decodes, and merges slashes.
    String servlets =
        URLDecoder.decode(Percent.encodeOctets(path.raw().replaceAll(";[^/]*", ""), "+"), UTF_8);
    assertThat(path.readings())
        .as("a reading like %s", servlets)
        .anyMatch(reading -> segments(reading.text()).equals(segments(servlets)));
    if (lines.size() == 2) {
      tryPattern(new String(lines.get(1).getBytes(ISO_8859_1), UTF_8), path.plain());
    }
  }

  private static List<String> segments(String path) {
    return Splitter.on('/').omitEmptyStrings().splitToList(path);
  }

  private static void tryPattern(String source, PathReading path) {
    try {
      PathPattern pattern = PathPattern.compile(source, false);
      // The added alternative never matches, and keeps the index from skipping the pattern.
      PathPattern.Match unindexed = PathPattern.compile(source + "|\\b\\B", false).match(path);
      boolean skipped =
          new PatternIndex<>(List.of(pattern), same -> same, false).candidates(path).isEmpty();
      assertThat(unindexed)
          .isIn(
              skipped ? PathPattern.Match.NO : pattern.match(path),
              PathPattern.Match.OUT_OF_BUDGET);
    } catch (InvalidRuleException refused) {
      assertThat(refused).message().isNotBlank();
    }
  }
}
