package dev.gatehouse.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PagesTest {
  private static final String MARKUP = "\"><script>alert(1)</script>";

  @Test
  void whatAVisitorTypedStaysText() {
    List<byte[]> pages =
        List.of(
            Pages.render(new SignInForm(MARKUP, MARKUP, MARKUP, MARKUP, MARKUP)),
            Pages.render(new SignOutForm(MARKUP, MARKUP, MARKUP)),
            Pages.render(
                new Message(
                    403,
                    MARKUP,
                    MARKUP,
                    Map.of(MARKUP, MARKUP),
                    List.of(new Message.Link(MARKUP, MARKUP)))));
    assertThat(pages)
        .allSatisfy(
            page ->
                assertThat(new String(page, UTF_8))
                    .contains("&lt;script")
                    .doesNotContain("<script"));
  }

  @Test
  void theStylesheetStandsInThePageExactlyAsItWasHashed() {
    assertThat(new String(Pages.render(new SignOutForm("", "", "")), UTF_8))
        .contains("<style>" + Pages.STYLESHEET + "</style>");
  }
}
