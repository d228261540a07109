package dev.gatehouse.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableMap;
import com.google.common.hash.Hashing;
import com.google.common.io.Resources;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Base64;

/** Renders pages. Templates escape every value for the place where it stands. */
public final class Pages {
  private static final TemplateEngine ENGINE =
      TemplateEngine.createPrecompiled(gg.jte.ContentType.Html);

  /** Every page holds this inline; its hash is all that the content security policy admits. */
  public static final String STYLESHEET = stylesheet();

  /** The headers to send with each page. */
  public static final ImmutableMap<String, String> HEADERS =
      ImmutableMap.of(
          "Content-Type", "text/html; charset=utf-8",
          "Cache-Control", "no-store",
          "X-Content-Type-Options", "nosniff",
          "Referrer-Policy", "same-origin",
          "Content-Security-Policy",
              "default-src 'none'; img-src data:; base-uri 'none'; frame-ancestors 'none'; style-src 'sha256-"
                  + Base64.getEncoder()
                      .encodeToString(Hashing.sha256().hashString(STYLESHEET, UTF_8).asBytes())
                  + "'");

  private Pages() {}

  public static byte[] render(Message message) {
    return render("message.jte", message);
  }

  public static byte[] render(SignInForm form) {
    return render("signIn.jte", form);
  }

  public static byte[] render(SignOutForm form) {
    return render("signOut.jte", form);
  }

  private static byte[] render(String template, Object model) {
    StringOutput output = new StringOutput();
    ENGINE.render(template, model, output);
    return output.toString().getBytes(UTF_8);
  }

  private static String stylesheet() {
    try {
      return Resources.toString(Resources.getResource(Pages.class, "pages.css"), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
