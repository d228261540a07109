package dev.gatehouse.review.diff;

import static dev.gatehouse.review.ExamplePolicies.shop;
import static dev.gatehouse.review.ExamplePolicies.withRules;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DiffTextTest {
  private static final Diff PRICES_AND_HOURS =
      Diff.between(
          shop(),
          shop(
              "- {name: reports, prefix: /reports, allow: {roles: [manager]}}",
              """
      - {name: "@a|`b", prefix: /customers/prices, allow: anyone}
            - {name: reports, prefix: /reports, allow: {roles: [manager], when: "now.getHours() < 18"}}\
      """));

  private static String plain(String old, String next) {
    return DiffText.plain(Diff.between(withRules(old), withRules(next)));
  }

  @Test
  void publicPathsComeFirstAndWhatIsOpenIsSaid() {
    assertThat(DiffText.plain(PRICES_AND_HOURS))
        .startsWith("Newly public\n  shop /customers/prices and below (now @a|`b, was customers)")
        .containsSubsequence(
            "Lost", "/reports", "alice", "open: depends on the new condition now.getHours() < 18")
        .contains("Paths become public. Known people who may gain access: 1; lose access: 1.");
  }

  @Test
  void inMarkdownNothingFromTheFileIsMarkup() {
    assertThat(DiffText.markdown(PRICES_AND_HOURS)).contains("### Newly public", "`` @a\\|`b ``");
    assertThat(DiffText.markdown(new Diff(true, List.of(), List.of("<b> @all"), List.of())))
        .endsWith("### Left open\n\n- \\<b\\> \\@all");
  }

  @Test
  void noChangeIsToldApartFromAnOpenQuestion() {
    assertThat(DiffText.plain(new Diff(false, List.of(), List.of(), List.of())))
        .isEqualTo("Access does not change.");
    assertThat(DiffText.plain(new Diff(true, List.of(), List.of("x"), List.of("y"))))
        .isEqualTo(
            "Left open\n  x\n\nNot compared\n  y\n\nNo change of access was found, but some questions are left open.");
  }

  @Test
  void aPrefixIsToldWithWhatIsCutOutOfIt() {
    String rules =
        "{name: docs, prefix: /docs, allow: %s}, {name: edit, prefix: \"/docs/{id}/edit\", allow: signed-in}";
    assertThat(plain(rules.formatted("signed-in"), rules.formatted("anyone")))
        .contains("/docs and below (docs), but for /docs/*/edit", "Paths become public.");
  }

  @Test
  void aSecondFactorIsRemarkedOnInEachDirection() {
    String without = "{name: a, allow: signed-in}";
    String with = "{name: a, allow: signed-in, mfa: true}";
    assertThat(plain(without, with)).contains("unless they give a second factor");
    assertThat(plain(with, without)).contains("no longer needs a second factor");
    assertThat(plain("", with)).contains("with a second factor");
  }

  @Test
  void aLongListOfPlacesIsCut() {
    String many =
        IntStream.range(0, 23)
            .mapToObj(n -> "{name: s%d, exact: /p%d, allow: signed-in}".formatted(n, n))
            .collect(Collectors.joining(", "));
    assertThat(plain("", many)).contains("and 3 more places");
  }
}
