package dev.gatehouse.console;

import static dev.gatehouse.console.ExampleSite.MARKUP;
import static dev.gatehouse.console.ExampleSite.SETTINGS;
import static dev.gatehouse.console.ExampleSite.frame;
import static dev.gatehouse.console.ExampleSite.html;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import org.junit.jupiter.api.Test;

class ApplicationsPageTest {
  private final ApplicationsPage page = ApplicationsPage.of(frame("applications"), SETTINGS);
  private final ApplicationsPage.Tree shop = page.trees().get(0);

  @Test
  void aSubcomponentStandsUnderThePrefixThatItLiesIn() {
    assertThat(shop.branches())
        .extracting(ApplicationsPage.Branch::path)
        .containsExactly("/", "/customers", "/odd");
    assertThat(shop.branches().get(1).inside())
        .extracting(ApplicationsPage.Branch::kind, ApplicationsPage.Branch::path)
        .containsExactly(tuple("exact", "/customers"), tuple("prefix", "/customers/{id}/reports"));
  }

  @Test
  void aPathLinksToAnExampleToExplainAndAPatternStandsApart() {
    assertThat(shop.branches().get(1).inside().get(1).explainUrl())
        .isEqualTo(
            "/.gatehouse/console/explain?url=http%3A%2F%2Fshop.test%2Fcustomers%2Fid%2Freports");
    assertThat(shop.patterns())
        .extracting(ApplicationsPage.Branch::path, ApplicationsPage.Branch::explainUrl)
        .containsExactly(tuple("delete", ""));
  }

  @Test
  void grantsAndRolesAreInWordsAndMarkupStaysText() {
    assertThat(html("applications", page))
        .contains(
            "public</span> anyone",
            "deny</span> group contractors",
            "second factor</span>",
            "user alice; includes staff",
            "&lt;img src=x&gt;")
        .doesNotContain(MARKUP);
  }
}
