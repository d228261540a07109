package dev.gatehouse.e2e.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.gatehouse.gateway.exchange.CanonicalRequest;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import java.util.List;
import java.util.regex.Pattern;

/** The values of Cookie headers, one on each line. */
public final class Cookies {
  private static final Splitter PAIRS =
      Splitter.on(';').trimResults(CharMatcher.anyOf(" \t")).omitEmptyStrings();
  private static final Pattern OURS = Pattern.compile("((?i)__Host-)?gatehouse_.*", Pattern.DOTALL);

  private Cookies() {}

  public static void fuzzerTestOneInput(byte[] input) {
    RequestWithoutSocket.decode(
            "GET / HTTP/1.1\r\nHost: nginx.test\r\nCookie: "
                + new String(input, ISO_8859_1).replace("\r", "").replace("\n", "\r\nCookie: "))
        .ifPresent(
            request ->
                check(request, RequestWithoutSocket.read(request, "198.51.100.1").orElseThrow()));
  }

  private static void check(HttpRequest request, CanonicalRequest canonical) {
    List<String> sent = pairs(request.headers());
    assertThat(pairs(canonical.headers()))
        .as("the backend gets all of its own, and no more")
        .isEqualTo(sent.stream().filter(OURS.asMatchPredicate().negate()).toList());
    canonical.ownCookies().forEach((name, value) -> assertThat(sent).contains(name + "=" + value));
  }

  private static List<String> pairs(HttpHeaders headers) {
    return headers.getAll("Cookie").stream().flatMap(PAIRS::splitToStream).toList();
  }
}
