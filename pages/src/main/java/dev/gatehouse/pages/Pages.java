package dev.gatehouse.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CaseFormat;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.common.hash.Hashing;
import com.google.common.io.Resources;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;

/** Renders pages. Templates escape every value for the place where it stands. */
public final class Pages {
  private static final TemplateEngine ENGINE = engine();

  /** Every page holds this inline; its hash is all that the content security policy admits. */
  public static final String STYLESHEET = resource("pages.css");

  /** Likewise, for the pages that deal with a passkey. */
  public static final String PASSKEY_SCRIPT = resource("passkey.js");

  /** Likewise, for a {@link RelayForm}. */
  public static final String RELAY_SCRIPT = "document.forms[0].submit()";

  private static final String POLICY = "Content-Security-Policy";

  /** The headers to send with each page. */
  public static final ImmutableMap<String, String> HEADERS =
      ImmutableMap.of(
          "Content-Type",
          "text/html; charset=utf-8",
          "Cache-Control",
          "no-store",
          "X-Content-Type-Options",
          "nosniff",
          // Also hides the page's address from the history that its origin's scripts can list.
          "Referrer-Policy",
          "no-referrer",
          POLICY,
          "default-src 'none'; img-src data:; base-uri 'none'; frame-ancestors 'none'; style-src "
              + source(STYLESHEET));

  private Pages() {}

  /**
   * The engine keeps the thread's class loader, which in a servlet container can be stopped later.
   */
  private static TemplateEngine engine() {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    thread.setContextClassLoader(Pages.class.getClassLoader());
    try {
      return TemplateEngine.createPrecompiled(gg.jte.ContentType.Html);
    } finally {
      thread.setContextClassLoader(before);
    }
  }

  /** {@link #HEADERS}, admitting the script if this page needs it. */
  public static Map<String, String> headers(View view) {
    String script =
        view instanceof RelayForm ? RELAY_SCRIPT : view.passkey() == null ? "" : PASSKEY_SCRIPT;
    return script.isEmpty()
        ? HEADERS
        : Maps.transformEntries(
            HEADERS,
            (name, value) ->
                POLICY.equals(name) ? value + "; script-src " + source(script) : value);
  }

  private static String source(String inline) {
    return "'sha256-"
        + Base64.getEncoder().encodeToString(Hashing.sha256().hashString(inline, UTF_8).asBytes())
        + "'";
  }

  public static byte[] render(View view) {
    String name =
        CaseFormat.UPPER_CAMEL.to(CaseFormat.LOWER_CAMEL, view.getClass().getSimpleName());
    return render(name + ".jte", view).getBytes(UTF_8);
  }

  /** Renders a template of any module's. */
  public static String render(String template, Object model) {
    StringOutput output = new StringOutput();
    ENGINE.render(template, model, output);
    return output.toString();
  }

  /**
   * {@link #HEADERS} for pages that hold a second stylesheet, and whose forms lead only to their
   * own site.
   */
  public static Map<String, String> headersWith(String stylesheet) {
    Map<String, String> headers = new LinkedHashMap<>(HEADERS);
    headers.put(POLICY, HEADERS.get(POLICY) + " " + source(stylesheet) + "; form-action 'self'");
    return headers;
  }

  private static String resource(String name) {
    try {
      return Resources.toString(Resources.getResource(Pages.class, name), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
