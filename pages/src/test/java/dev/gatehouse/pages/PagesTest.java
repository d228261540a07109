package dev.gatehouse.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class PagesTest {
  private static final String MARKUP = "\"><script>alert(1)</script>";

  @Test
  void whatAVisitorTypedStaysText() {
    Form form = new Form(MARKUP, MARKUP);
    Feedback error = Feedback.error(MARKUP);
    PasskeyPrompt passkey = new PasskeyPrompt(MARKUP, MARKUP);
    List<AccountView.Item> items =
        List.of(new AccountView.Item(MARKUP, MARKUP, MARKUP, MARKUP, MARKUP));
    List<byte[]> pages =
        List.of(
            Pages.render(
                new SignInForm(
                    form, MARKUP, MARKUP, MARKUP, List.of(new Message.Link(MARKUP, MARKUP)))),
            Pages.render(new SignOutForm(form, MARKUP, true)),
            Pages.render(new SecondFactorForm(form, MARKUP, error, true, MARKUP, passkey, MARKUP)),
            Pages.render(
                new EnrolForm(
                    form,
                    MARKUP,
                    error,
                    new EnrolForm.Authenticator(MARKUP, MARKUP, MARKUP),
                    passkey,
                    MARKUP,
                    false)),
            Pages.render(new RecoveryCodesView(List.of(MARKUP), MARKUP)),
            Pages.render(new ConsentForm(form, MARKUP, MARKUP, MARKUP, Set.of(MARKUP), MARKUP)),
            Pages.render(new DeviceForm(form, MARKUP, error)),
            Pages.render(new PasswordForm(form, MARKUP, true, 8, error)),
            Pages.render(
                new AccountView(
                    form,
                    MARKUP,
                    Feedback.notice(MARKUP),
                    MARKUP,
                    MARKUP,
                    MARKUP,
                    items,
                    1,
                    items,
                    items,
                    items)),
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
                    .doesNotContain("<script>alert"));
  }

  @Test
  void theStylesheetStandsInThePageExactlyAsItWasHashed() {
    assertThat(new String(Pages.render(new SignOutForm(new Form("", ""), "", false)), UTF_8))
        .contains("<style>" + Pages.STYLESHEET + "</style>");
  }
}
