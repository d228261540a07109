package dev.gatehouse.cli.terminal;

import com.google.common.base.CharMatcher;
import com.google.common.base.Strings;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Lines up columns for a terminal. */
public final class Table {
  private Table() {}

  /** An empty cell is shown as a dash, and a control character as a question mark. */
  public static String of(List<String> heading, Stream<List<String>> rows) {
    List<List<String>> lines =
        Stream.concat(Stream.of(heading), rows)
            .map(
                row ->
                    row.stream()
                        .map(
                            cell ->
                                cell.isEmpty()
                                    ? "-"
                                    : CharMatcher.javaIsoControl().replaceFrom(cell, '?'))
                        .toList())
            .toList();
    int[] widths =
        IntStream.range(0, heading.size())
            .map(column -> lines.stream().mapToInt(row -> row.get(column).length()).max().orElse(0))
            .toArray();
    return lines.stream()
        .map(
            row ->
                IntStream.range(0, widths.length)
                    .mapToObj(column -> Strings.padEnd(row.get(column), widths[column], ' '))
                    .collect(Collectors.joining("  "))
                    .stripTrailing())
        .collect(Collectors.joining("\n"));
  }
}
