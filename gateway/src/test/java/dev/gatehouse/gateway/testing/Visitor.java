package dev.gatehouse.gateway.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Joiner;
import com.google.common.base.Strings;
import com.google.common.collect.ObjectArrays;
import java.io.IOException;
import java.net.URL;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.springframework.web.util.HtmlUtils;

/**
 * A small browser: it keeps cookies by host name, follows redirects and submits the sign-in form.
 */
public final class Visitor {
  public static final String PASSWORD = "correct horse";
  public static final String NAVIGATE = "Sec-Fetch-Mode: navigate";
  private static final Pattern URL =
      Pattern.compile("https?://(([^/:]+)(?::(\\d+))?)(.*)", Pattern.DOTALL);

  private final int port;
  private final Map<String, Map<String, String>> jars = new ConcurrentHashMap<>();
  private final List<String> standingHeaders;
  private String location;

  /** Addresses without a port go to {@code port}. All go to loopback, whatever their host name. */
  public Visitor(int port, String... standingHeaders) {
    this.port = port;
    this.standingHeaders = List.of(standingHeaders);
  }

  public Map<String, String> cookies(String host) {
    return jars.computeIfAbsent(host, unused -> Collections.synchronizedMap(new LinkedHashMap<>()));
  }

  public String cookieHeader(String host) {
    return "Cookie: " + Joiner.on("; ").withKeyValueSeparator('=').join(cookies(host));
  }

  /** Where the last navigation ended. */
  public String location() {
    return location;
  }

  public Reply get(String url, String... headers) throws IOException {
    return send("GET", url, null, headers);
  }

  public Reply send(String method, String url, String body, String... headers) throws IOException {
    Matcher parts = parts(url);
    String host = parts.group(2);
    List<String> lines =
        new ArrayList<>(
            List.of(method + " " + parts.group(4) + " HTTP/1.1", "Host: " + parts.group(1)));
    if (!cookies(host).isEmpty()) {
      lines.add(cookieHeader(host));
    }
    lines.addAll(standingHeaders);
    lines.addAll(List.of(headers));
    if (body != null) {
      lines.add("Content-Length: " + body.length());
    }
    Reply reply =
        Wire.exchange(
            parts.group(3) == null ? port : Integer.parseInt(parts.group(3)),
            String.join("\r\n", lines) + "\r\n\r\n" + Strings.nullToEmpty(body));
    for (String cookie : reply.head().all("Set-Cookie")) {
      String name = cookie.substring(0, cookie.indexOf('='));
      String value = cookie.substring(name.length() + 1).replaceFirst(";.*", "");
      cookies(host)
          .compute(
              name,
              (unused, old) -> value.isEmpty() || cookie.contains("Max-Age=0") ? null : value);
    }
    return reply;
  }

  public Reply post(String url, String form, String... headers) throws IOException {
    return send(
        "POST",
        url,
        form,
        ObjectArrays.concat("Content-Type: application/x-www-form-urlencoded", headers));
  }

  public Reply navigate(String url) throws IOException {
    location = url;
    return follow(get(url, NAVIGATE), next -> false);
  }

  /** Follows redirects, stopping before an address that {@code stop} accepts. */
  public Reply follow(Reply first, Predicate<String> stop) throws IOException {
    Reply reply = first;
    for (int hops = 0; reply.header("Location") != null; hops++) {
      assertThat(hops).as("redirects").isLessThan(30);
      location = resolve(reply.header("Location"));
      if (stop.test(location)) {
        break;
      }
      reply = get(location, NAVIGATE, "Accept: text/html");
    }
    return reply;
  }

  /** Submits the page's form with its hidden fields and {@code fields}, and does not follow. */
  public Reply submit(Reply page, String fields) throws IOException {
    Matcher action = Pattern.compile("<form[^>]* action=\"([^\"]*)\"").matcher(page.body());
    assertThat(action.find()).as("a form in %s", page).isTrue();
    String hidden =
        Pattern.compile("type=\"hidden\" name=\"([^\"]*)\" value=\"([^\"]*)\"")
            .matcher(page.body())
            .results()
            .map(field -> field.group(1) + "=" + URLEncoder.encode(field.group(2), UTF_8) + "&")
            .collect(Collectors.joining());
    return post(resolve(HtmlUtils.htmlUnescape(action.group(1))), hidden + fields);
  }

  public Reply submitPassword(Reply page, String login, String password) throws IOException {
    return submit(
        page,
        "username="
            + URLEncoder.encode(login, UTF_8)
            + "&password="
            + URLEncoder.encode(password, UTF_8));
  }

  /** Goes to {@code url}, signs in on the way, and returns the last reply. */
  public Reply signIn(String url, String login) throws IOException {
    return follow(submitPassword(navigate(url), login, PASSWORD), next -> false);
  }

  /** Signs in at the provider, and returns the callback's address without opening it. */
  public String callback(String url, String login) throws IOException {
    follow(submitPassword(navigate(url), login, PASSWORD), next -> next.contains("code="));
    return location;
  }

  public static String parameter(String url, String name) {
    Matcher value = Pattern.compile("[?&]" + name + "=([^&]*)").matcher(url);
    return value.find() ? URLDecoder.decode(value.group(1), UTF_8) : null;
  }

  private String resolve(String reference) {
    return reference.startsWith("/")
        ? location.substring(0, parts(location).start(4)) + reference
        : reference;
  }

  private static Matcher parts(String url) {
    Matcher parts = URL.matcher(url);
    assertThat(parts.matches()).as(url).isTrue();
    return parts;
  }
}
