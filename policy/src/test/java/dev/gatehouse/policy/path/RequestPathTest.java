package dev.gatehouse.policy.path;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RequestPathTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      /a/../b | . or .. segment
      /a/./b | . or .. segment
      /a/.. | . or .. segment
      /a/%2e%2E/b | . or .. segment
      /a/.%2e/b | . or .. segment
      /a/%252e%252e/b | . or .. segment
      /a/%25%32%65/b | . or .. segment
      /a/..;x/b | . or .. segment
      /a/..%3bx/b | . or .. segment
      /a/..%253bx/b | . or .. segment
      /a/x%2f..%2fb | . or .. segment
      /a/x%252f..%252fb | . or .. segment
      /a/..%255cb | . or .. segment
      /a\\b | backslash
      /a%5Cb | backslash
      /a%00 | control character
      /a%0d%0ab | control character
      /a%7f | control character
      /a;%0a | control character
      "/a#b" | raw #
      /a b | raw #, ? or space
      /a% | hexadecimal
      /a%2 | hexadecimal
      /a%zz | hexadecimal
      /a%u002e | hexadecimal
      /%c0%ae | UTF-8
      /%ff | UTF-8
      /%ed%a0%80 | UTF-8
      /%c3/%a9 | UTF-8
      a/b | start with a slash
      """)
  void oddPathsAreRefusedWithTheCause(String path, String cause) {
    assertThatThrownBy(() -> RequestPath.parse(path, true))
        .isInstanceOf(BadTargetException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void anEncodedSlashNeedsTheSettingAndThenHasBothReadings() throws Exception {
    assertThatThrownBy(() -> RequestPath.parse("/a%2fb", false)).hasMessageContaining("%2F");
    assertThat(RequestPath.parse("/a%2fb", true).readings())
        .extracting(PathReading::segments)
        .containsExactly(List.of("a/b"), List.of("a", "b"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      /               | /              | /
      //a///b//       | /a/b/          | /a/b
      /a;x=1/B;y      | /a;x=1/B;y     | /a/B
      /a/;jsessionid=1| /a/;jsessionid=1 | /a
      /caf%C3%a9      | /caf%C3%a9     | /café
      /.well-known/...| /.well-known/... | /.well-known/...
      /100%25         | /100%25        | /100%
      /a+b[c]         | /a+b[c]        | /a+b[c]
      """)
  void theBackendGetsTheBytesAndMatchingGetsTheDecodedPath(String sent, String raw, String text)
      throws Exception {
    RequestPath path = RequestPath.parse(sent, false);
    assertThat(path.raw()).isEqualTo(raw);
    assertThat(path.plain().text()).isEqualTo(text);
  }

  @Test
  void theRestAfterSomeSegmentsKeepsItsBytes() throws Exception {
    RequestPath path = RequestPath.parse("/%61;v=1/b%20c/", false);
    assertThat(path.rawAfter(0)).isEqualTo("/%61;v=1/b%20c/");
    assertThat(path.rawAfter(1)).isEqualTo(";v=1/b%20c/");
    assertThat(path.rawAfter(2)).isEqualTo("/");
  }

  @Test
  void hostsIgnoreCaseAndATrailingDot() throws Exception {
    assertThat(Host.parse("Shop.Example.COM.:8443")).isEqualTo(new Host("shop.example.com", 8443));
    assertThat(Host.parse("[::1]")).isEqualTo(new Host("[::1]", Host.NO_PORT));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "", "a b", "a@b", "a/b", "a:0", "a:99999", "a:-1", "a:x", "[::1", "[x]", "a,b", "é"
      })
  void oddHostsAreRefused(String host) {
    assertThatThrownBy(() -> Host.parse(host)).isInstanceOf(BadTargetException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/?a b", "/?a#b", "/?a\rb", "/?\u007f"})
  void aQueryThatCouldSplitARequestLineIsRefused(String target) {
    assertThatThrownBy(() -> Target.parse(new Host("a", 80), target, false))
        .hasMessageContaining("query");
  }
}
