package dev.gatehouse.policy.facts;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoginsTest {
  /** The pairs with a sigma or a sharp s are from RFC 8265, section 3.5. */
  @ParameterizedTest
  @CsvSource({
    "Ann, aNN, true",
    "jose\u0301, JOS\u00c9, true",
    "\uff21\uff4e\uff4e, ann, true",
    "\u03a3, \u03c3, true",
    "\u03c2, \u03c3, false",
    "fu\u00dfball, fussball, false",
    "ayd\u0131n, aydin, false",
    "\u0130pek, ipek, false",
    "ro\u017fs, ross, false",
    "jos\u00e9, jose, false"
  })
  void loginsAreComparedAsRfc8265Does(String one, String other, boolean same) {
    assertThat(Logins.same(one, other)).isEqualTo(same);
  }
}
