package dev.gatehouse.console;

import static dev.gatehouse.console.ExampleSite.frame;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PagedTest {
  private static Paged<Integer> page(String query, int total) {
    return Paged.of(frame("decisions?" + query), IntStream.range(0, total).boxed().toList());
  }

  @ParameterizedTest
  @CsvSource({"1, 0, 50", "3, 100, 1", "99, 100, 1", "-1, 0, 50", "x, 0, 50"})
  void aNumberOutOfRangeGivesTheNearestPage(String number, int first, int size) {
    assertThat(page("page=" + number, 101).items()).startsWith(first).hasSize(size);
  }

  @Test
  void theLinksKeepTheSearch() {
    assertThat(page("page=2&q=a/b&only=denied", 101))
        .extracting(Paged::previous, Paged::next)
        .containsExactly(
            "/.gatehouse/console/decisions?q=a%2Fb&only=denied&page=1",
            "/.gatehouse/console/decisions?q=a%2Fb&only=denied&page=3");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 50})
  void aSinglePageHasNoLinks(int total) {
    assertThat(page("page=1", total)).extracting(Paged::previous, Paged::next).containsOnly("");
  }
}
