package dev.gatehouse.review.diff;

import static dev.gatehouse.review.ExamplePolicies.withKeys;
import static dev.gatehouse.review.ExamplePolicies.withRules;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.review.Policy;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PathRegionsTest {
  private static Policy matching(String... matchers) {
    return withRules(
        IntStream.range(0, matchers.length)
            .mapToObj(i -> "{name: s" + i + ", " + matchers[i] + ", allow: signed-in}")
            .collect(Collectors.joining(", ")));
  }

  private static List<String> labels(Policy old, Policy next) {
    return Versions.regions(old, next).stream().map(PathRegion::label).toList();
  }

  @Test
  void withoutAnExactOrAPrefixAllPathsAreOneRegion() {
    assertThat(labels(matching(), matching("pattern: a"))).containsExactly("/ and below");
  }

  @Test
  void theMatchersOfBothPoliciesDivideThePaths() {
    assertThat(labels(matching("prefix: /a"), matching("exact: /a/b", "prefix: /c*")))
        .containsExactlyInAnyOrder("/ and below", "/a and below", "/a/b", "/c* and below");
  }

  @Test
  void whereANameAndALiteralCrossIsARegionOfItsOwn() {
    assertThat(Versions.regions(matching("exact: \"/a/{x}\""), matching("exact: \"/{x}/b\"")))
        .filteredOn(region -> !region.before().isEmpty() && !region.after().isEmpty())
        .extracting(region -> region.example().raw())
        .containsExactly("/a/b");
  }

  @Test
  void theExampleForANameIsNoneOfTheLiterals() {
    assertThat(labels(matching("exact: /x", "exact: \"/{name}\""), matching()))
        .contains("/x", "/*");
  }

  @Test
  void publicFilesAreARegionOnlyOutsideTheSubcomponents() {
    Policy files =
        withKeys(
            "public-extensions: [css, js], subcomponents: [{name: a, prefix: /a, allow: signed-in}]",
            "");
    assertThat(labels(files, files))
        .containsExactlyInAnyOrder("/ and below", "/*.css, *.js", "/a and below");
  }

  @Test
  void anotherLetterCaseIsTriedWhenOnlyOnePolicyIgnoresIt() {
    Policy strict =
        withKeys(
            "case-sensitive: true, subcomponents: [{name: s0, prefix: /a, allow: signed-in}]", "");
    assertThat(labels(matching("prefix: /a"), strict)).contains("/a and below", "/A and below");
  }

  @Test
  void onlyTheRegionsJustInsideOneAreItsExceptions() {
    Policy nested = matching("prefix: /a", "prefix: /a/b", "prefix: /a/b/c", "prefix: /d");
    List<PathRegion> all = Versions.regions(nested, nested);
    assertThat(all)
        .filteredOn(region -> region.label().equals("/a and below"))
        .flatExtracting(region -> region.exceptions(all))
        .containsExactly("/a/b and below");
  }
}
