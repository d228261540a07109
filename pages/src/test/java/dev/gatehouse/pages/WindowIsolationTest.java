package dev.gatehouse.pages;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

class WindowIsolationTest {
  @ParameterizedTest
  @ValueSource(strings = {"Chrome/131.0.0.0 Safari/537.36", "HeadlessChrome/156.0.0.0"})
  void aCurrentChromiumIsToldToDropEveryOpener(String userAgent) {
    assertThat(WindowIsolation.headers(userAgent))
        .containsOnly(entry("Cross-Origin-Opener-Policy", "noopener-allow-popups"));
  }

  @ParameterizedTest
  @NullSource
  @ValueSource(strings = {"Chrome/130.0.0.0", "Firefox/153.0", "Chrome/99999999999.0"})
  void anyOtherBrowserGetsAPolicyThatItKnowsAndThatDiffersFromTheFrameworks(
      @Nullable String userAgent) {
    assertThat(WindowIsolation.headers(userAgent))
        .containsOnly(
            entry("Cross-Origin-Opener-Policy", "same-origin"),
            entry("Cross-Origin-Embedder-Policy", "require-corp"));
  }
}
