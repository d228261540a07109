package dev.gatehouse.idp.realm;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gatehouse.pages.Message;
import dev.gatehouse.pages.Pages;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.security.web.csrf.CsrfToken;
import org.springframework.web.util.UriUtils;

/** Writes the provider's pages and redirects. */
public final class Responses {
  private Responses() {}

  public static void page(HttpServletResponse response, int status, byte[] page)
      throws IOException {
    response.setStatus(status);
    Pages.HEADERS.forEach(response::setHeader);
    response.setContentLength(page.length);
    response.getOutputStream().write(page);
  }

  public static void message(
      HttpServletResponse response, int status, String title, String text, Message.Link... links)
      throws IOException {
    page(
        response, status, Pages.render(new Message(status, title, text, Map.of(), List.of(links))));
  }

  public static void redirect(
      HttpServletRequest request, HttpServletResponse response, String location) {
    response.setStatus(request.getMethod().equals("POST") ? 303 : 302);
    response.setHeader("Location", location);
    response.setContentLength(0);
  }

  /** {@code url} with more query parameters; those whose value is null are left out. */
  public static String withParameters(
      String url, Map<String, ? extends @Nullable String> parameters) {
    StringBuilder longer = new StringBuilder(url);
    parameters.forEach(
        (name, value) -> {
          if (value != null) {
            longer
                .append(longer.indexOf("?") < 0 ? '?' : '&')
                .append(UriUtils.encode(name, UTF_8))
                .append('=')
                .append(UriUtils.encode(value, UTF_8));
          }
        });
    return longer.toString();
  }

  /** The token that a form must send back. */
  public static String csrfToken(HttpServletRequest request) {
    return ((CsrfToken) request.getAttribute(CsrfToken.class.getName())).getToken();
  }
}
