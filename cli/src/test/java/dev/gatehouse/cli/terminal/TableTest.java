package dev.gatehouse.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TableTest {
  @Test
  void columnsAreAsWideAsTheirLongestCellAndNoLineEndsInSpaces() {
    assertThat(
            Table.of(
                List.of("ID", "NAME"), Stream.of(List.of("alice", "A"), List.of("b", "Bo Berg"))))
        .isEqualTo("ID     NAME\nalice  A\nb      Bo Berg");
  }

  @Test
  void anEmptyCellIsADashAndNoCellCanForgeALineOrMoveTheCursor() {
    assertThat(Table.of(List.of("A", "B"), Stream.of(List.of("", "x\ny\u001b[2J"))))
        .isEqualTo("A  B\n-  x?y?[2J");
  }
}
