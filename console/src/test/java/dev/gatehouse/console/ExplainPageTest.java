package dev.gatehouse.console;

import static dev.gatehouse.console.ExampleSite.NOON;
import static dev.gatehouse.console.ExampleSite.SETTINGS;
import static dev.gatehouse.console.ExampleSite.frame;
import static dev.gatehouse.console.ExampleSite.html;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.review.Policy;
import dev.gatehouse.review.explain.Explanation;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExplainPageTest {
  private static ExplainPage page(String address) {
    return ExplainPage.of(frame(address), Policy.of(SETTINGS, List.of()), NOON);
  }

  @Test
  void anEmptyFormOffersTheFirstApplication() {
    assertThat(page("explain").url()).isEqualTo("http://shop.test/");
    assertThat(page("explain").explanation()).isNull();
  }

  @Test
  void aUrlAloneIsAnAnonymousGetAtThisMoment() {
    assertThat(page("explain?url=/customers").explanation())
        .extracting(Explanation::reason, Explanation::method, Explanation::time)
        .containsExactly("sign_in_needed", "GET", NOON.toString());
  }

  @Test
  void eachFieldGoesIntoTheRequest() {
    Explanation said =
        page("explain?url=/customers/7/reports&user=alice&groups=a, b&attributes=department=finance&mfa=yes&method=put&ip=10.0.0.1&at=2026-01-01")
            .explanation();
    assertThat(said)
        .extracting(Explanation::summary, Explanation::method, Explanation::ip, Explanation::time)
        .containsExactly(
            "Subcomponent \"reports\" allows it.", "PUT", "10.0.0.1", "2026-01-01T00:00:00Z");
    assertThat(said.person().groups()).containsExactlyInAnyOrder("a", "b");
  }

  @ParameterizedTest
  @CsvSource({
    "ip=10.0.0, write an IP address",
    "at=noon, write a time",
    "attributes=<img src>, is not of the form",
    "user=<img src>, nobody has the login"
  })
  void aMistakeIsShownAsAnAlertAndAsText(String field, String message) {
    assertThat(html("explain", page("explain?url=/&" + field)))
        .contains("<h1>Explain", "role=\"alert\"", message)
        .doesNotContainPattern("role=\"alert\">.*<img");
  }
}
