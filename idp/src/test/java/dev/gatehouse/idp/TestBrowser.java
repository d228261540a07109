package dev.gatehouse.idp;

import static dev.gatehouse.idp.TestProvider.ACCOUNT;
import static dev.gatehouse.idp.TestProvider.ISSUER;
import static dev.gatehouse.idp.TestProvider.PASSWORD;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import jakarta.servlet.http.Cookie;
import java.net.URI;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.springframework.http.MediaType;
import org.springframework.mock.web.MockHttpServletRequest;

/** Keeps cookies, follows the provider's redirects and submits its forms. */
public final class TestBrowser {
  private final TestProvider provider;
  private final Map<String, String> cookies = new HashMap<>();

  TestBrowser(TestProvider provider) {
    this.provider = provider;
  }

  /** Names and values, in turn. */
  public static String form(String... fields) {
    return IntStream.range(0, fields.length / 2)
        .mapToObj(i -> fields[2 * i] + "=" + URLEncoder.encode(fields[2 * i + 1], UTF_8))
        .collect(Collectors.joining("&"));
  }

  public Map<String, String> cookies() {
    return cookies;
  }

  /** A header is written like {@code Accept: text/html}. */
  public Reply get(String url, String... headers) {
    return send("GET", url, null, "", headers);
  }

  public Reply post(String url, String form, String... headers) {
    return send("POST", url, MediaType.APPLICATION_FORM_URLENCODED_VALUE, form, headers);
  }

  public Reply send(String method, String url, String type, String body, String... headers) {
    assertThat(url).startsWith(ISSUER);
    URI uri = URI.create(url);
    MockHttpServletRequest request = new MockHttpServletRequest(method, uri.getRawPath());
    request.setServerName(uri.getHost());
    request.setContextPath(URI.create(ISSUER).getPath());
    request.setQueryString(uri.getRawQuery());
    request.setContentType(type);
    request.setContent(body.getBytes(UTF_8));
    addParameters(request, Strings.nullToEmpty(uri.getRawQuery()));
    if (MediaType.APPLICATION_FORM_URLENCODED_VALUE.equals(type)) {
      addParameters(request, body);
    }
    for (String header : headers) {
      List<String> parts = Splitter.on(": ").limit(2).splitToList(header);
      request.addHeader(parts.get(0), parts.get(1));
    }
    request.setCookies(
        cookies.entrySet().stream()
            .map(one -> new Cookie(one.getKey(), one.getValue()))
            .toArray(Cookie[]::new));
    Reply reply = provider.answer(request);
    for (Cookie cookie : reply.response().getCookies()) {
      cookies.compute(cookie.getName(), (name, old) -> Strings.emptyToNull(cookie.getValue()));
    }
    return reply;
  }

  private static void addParameters(MockHttpServletRequest request, String form) {
    for (String field : Splitter.on('&').omitEmptyStrings().split(form)) {
      List<String> parts = Splitter.on('=').limit(2).splitToList(field);
      request.addParameter(parts.get(0), URLDecoder.decode(parts.get(1), UTF_8));
    }
  }

  /** Ends on a page, or on a redirect that leaves the provider. */
  public Reply follow(Reply first) {
    Reply reply = first;
    for (int hops = 0; reply.location() != null && reply.location().startsWith(ISSUER); hops++) {
      assertThat(hops).as("redirects").isLessThan(30);
      reply = get(reply.location());
    }
    return reply;
  }

  public Reply navigate(String url) {
    return follow(get(url));
  }

  /**
   * Sends the page's form with its hidden fields and these names and values, and does not follow.
   */
  public Reply submit(Reply page, String... fields) {
    List<String> actions = page.all("<form[^>]* action=\"([^\"]*)\"");
    assertThat(actions).as("forms in %s", page.body()).isNotEmpty();
    String hidden =
        page.all("type=\"hidden\" name=\"([^\"]*)\"").stream()
            .distinct()
            .map(name -> form(name, page.field(name)) + "&")
            .collect(Collectors.joining());
    return post(actions.get(0), hidden + form(fields));
  }

  /** Opens a page, submits its form, and follows. */
  public Reply press(String url, String... fields) {
    return follow(submit(navigate(url), fields));
  }

  public Reply signIn(String url, String login) {
    return press(url, "username", login, "password", PASSWORD);
  }

  public boolean isSignedIn() {
    int status = get(ACCOUNT).status();
    assertThat(status).isIn(200, 302);
    return status == 200;
  }
}
