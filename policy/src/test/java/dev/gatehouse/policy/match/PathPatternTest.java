package dev.gatehouse.policy.match;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.path.RequestPath;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PathPatternTest {
  private static PathPattern.Match match(String pattern, String path) throws Exception {
    return PathPattern.compile(pattern, false).match(RequestPath.parseTyped(path, false).plain());
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " :: ",
      textBlock =
          """
      reports|accounts :: /x/my-ACCOUNTS/y :: YES
      reports|accounts :: /x/report :: NO
      ^/a$ :: /a/ :: YES
      ^/a/$ :: /a/ :: YES
      ^/a/$ :: /a/;x :: THROUGH_PARAMETERS
      ^/a$ :: /a;x=1 :: YES
      jsessionid :: /a;jsessionid=1 :: THROUGH_PARAMETERS
      ^\\/a\\/\\d{2,3}$ :: /a/123 :: YES
      ^/a{,2}$ :: /a{,2} :: YES
      ^/r/\\d{04}$ :: /r/2026 :: YES
      ^/r/\\d{00,0000000004}$ :: /r/2026 :: YES
      ^/r/\\d{010}$ :: /r/2 :: NO
      ^/[[a]$ :: /[ :: YES
      ^/[a&&b](?=$) :: /& :: YES
      ^/[\\w-.]+$ :: /a-b.c :: YES
      ^/[a-c-e]$ :: /d :: NO
      ^/[^]$ :: /x :: YES
      a[] :: /a :: NO
      caf\\u00e9 :: /CAFÉ :: YES
      a\\sb :: /a%C2%A0b :: YES
      ^/\\S+$ :: /a%C2%A0b :: NO
      admin :: /admın :: YES
      ^/[A-C]DMİN$ :: /admin :: YES
      ^/[^A-Z]$ :: /q :: NO
      ^/[\\u0400-\\u2000]$ :: /ᲀ :: YES
      ^/(?!public) :: /private :: YES
      (?=/)/caf\\b :: /café :: YES
      (?=/)/caf\\B :: /café :: NO
      (?=/)/caf\\b :: /cafe :: NO
      ^/(a?)(b|c)+\\1\\2$ :: /cc :: YES
      ^/(?!public) :: /Public :: NO
      (?<=/v1)/users :: /v1/users :: YES
      ^/(?<the_id>\\w+)/\\k<the_id>$ :: /x/x :: YES
      ^/(\\w+)/\\1$ :: /x/y :: NO
      ^/a(?=.*z$) :: /a%E2%80%A8z :: YES
      """)
  void patternsMeanWhatTheyMeanInJavaScript(String pattern, String path, PathPattern.Match expected)
      throws Exception {
    assertThat(match(pattern, path)).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "(a",
        "a)",
        "[a",
        "*.php",
        "a++",
        "(?i)a",
        "(?>a)",
        "\\Aa",
        "a\\",
        "[[:alpha:]]",
        "\\2(a)",
        "(a)?\\1",
        "(?:(a)){0,2}\\1",
        "(a)|\\1",
        "(?:b|(a))\\1",
        "(?!(a))\\1",
        "(a\\1)",
        "[z-a]",
        "((a{900}){900}){900}",
        "a{1,99999999999999999999}",
        "a{99999999999,2}",
        "\\ud83d"
      })
  void whatJavaScriptWouldRefuseOrMisreadIsAnError(String pattern) {
    assertThatThrownBy(() -> PathPattern.compile(pattern, false))
        .isInstanceOf(InvalidRuleException.class);
  }

  @Test
  void aRunawaySearchIsStoppedOnlyWhereBacktrackingIsNeeded() throws Exception {
    String path = "/" + "a".repeat(200) + "!";
    assertThat(match("^/(.*a){12}$", path)).isEqualTo(PathPattern.Match.NO);
    assertThat(match("^(?=/)/(.*a){12}$", path)).isEqualTo(PathPattern.Match.OUT_OF_BUDGET);
  }

  @Test
  void caseCountsWhenAsked() throws Exception {
    assertThat(PathPattern.compile("admin", true).match(RequestPath.parse("/ADMIN", false).plain()))
        .isEqualTo(PathPattern.Match.NO);
  }
}
